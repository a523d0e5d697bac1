/* What TOSSIM does and a mote does not. Each is warned of, and done only if `host_like_tossim` is set. */
#ifndef HOST_HABITS_H
#define HOST_HABITS_H

#include "driver.h"

/* Before any mote has run. */
void habits_start(void);

/* Before the mote `id` is entered, while the variables are still those of the last one. */
void habits_enter(unsigned id);

/* The mote hands `message` to its radio. Returns what goes on the air. */
const host_message_t* habits_send(const host_message_t* message);

/* Its radio no longer has that. */
void habits_forget_frame(void);

/* Whether the mote has changed that message since, in which case `frame` is what is now to arrive. */
int habits_amend(host_message_t* frame);

/* Gives a message from the radio all of its sender's buffer. */
void habits_receive(host_message_t* message);

#endif
