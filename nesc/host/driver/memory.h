/* A mote's memory: the variables that memory.ld gathers. */
#ifndef HOST_MEMORY_H
#define HOST_MEMORY_H

#include <stddef.h>

extern char mote_memory_start[], mote_memory_end[];

static inline int memory_holds(const void* start, size_t size) {
  return (const char*)start >= mote_memory_start && (const char*)start + size <= mote_memory_end;
}

/* Makes them those of the mote `id`, as it left them. */
void memory_switch_to(unsigned id);

/* Makes them what they are at power-on. */
void memory_reset(void);

/* Makes one variable the same for all motes, and keeps it over a reboot. Call it before any mote has run. */
void memory_share(char* start, size_t size);

int memory_is_as_at_power_on(const char* start, size_t size);

/* Where the mote `id` has the variable at `start` now. */
const char* memory_find(unsigned id, const char* start);

#endif
