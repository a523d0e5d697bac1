/*
 * A mote's memory: the variables that memory.ld gathers. rebasing.c or copying.c gives each mote its own.
 * A variable is named by the address that the linker gave it, which need not be where a mote has it.
 */
#ifndef HOST_MEMORY_H
#define HOST_MEMORY_H

#include <stddef.h>

extern char mote_memory_start[], mote_memory_end[];

/* Makes them those of the mote `id`, as it left them. */
void memory_switch_to(unsigned id);

/* Makes them what they are at power-on. */
void memory_reset(void);

/* Whether these bytes are among them. Before any mote has run, that is by the linker's addresses. */
int memory_holds(const void* start, size_t size);

/* Makes a variable the same for all motes, and keeps it over a reboot. Call it for every global, before any mote has run. */
void memory_share(char* variable, size_t size);

int memory_is_as_at_power_on(const char* variable, size_t size);

/* Where the mote `id` has it now. */
const char* memory_find(unsigned id, const char* variable);

#endif
