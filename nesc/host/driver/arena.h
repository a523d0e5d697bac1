/* What the heap in arena.c must know of its driver. */
#ifndef HOST_ARENA_H
#define HOST_ARENA_H

/* The mote's frames are all below this. */
extern char* arena_stack_top;

#endif
