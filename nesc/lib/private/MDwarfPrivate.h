/*
 * What MDwarfC's modules share. A tick is 1/32768 s, and a phase is 1/65536 period.
 *
 * `int` has 16 bits on a mote and 32 in TOSSIM, so every sum of phases is cast or stored before it is used.
 */
#ifndef MDWARF_PRIVATE_H
#define MDWARF_PRIVATE_H

#include "MDwarf.h"

#define MDWARF_TURN 0x10000UL
#define MDWARF_HALF_TURN 0x8000U
#define MDWARF_TICKS_PER_MILLI 32

/* The silent periods after which a neighbour is forgotten. */
enum { MDWARF_PUBLISHED_PATIENCE = 3, MDWARF_PLUS_PATIENCE = 6 };

/* Phases here count from the mote's fixed origin, so they need no update when it moves. */
typedef struct mdwarf_neighbour {
  uint16_t id;
  uint16_t phase;
  uint16_t heardAndShifted; /* where its last message was heard, plus the shift that it announced */
  uint16_t reportedFor;     /* firings until the last report of it expires */
  uint8_t heardFor;         /* firings until it stops being a one-hop neighbour */
  uint8_t seq;
} mdwarf_neighbour_t;

/* The distances to the firings just before and just after the mote's own. Both are a whole turn when it is alone. */
typedef struct mdwarf_gaps {
  uint32_t before;
  uint32_t after;
} mdwarf_gaps_t;

static inline uint32_t mdwarf_magnitude(int32_t value) {
  return value < 0 ? -(uint32_t)value : (uint32_t)value;
}

#endif
