/*
 * What MDwarfC's modules share. A tick is 1/32768 s, and a phase is 1/65536 period.
 *
 * `int` has 16 bits on a mote and 32 in TOSSIM, so every sum of phases is cast or stored before it is used.
 */
#ifndef MDWARF_PRIVATE_H
#define MDWARF_PRIVATE_H

#include "AM.h"
#include "MDwarf.h"
#include "message.h"

#define MDWARF_TURN 0x10000UL
#define MDWARF_HALF_TURN 0x8000U
#define MDWARF_TICKS_PER_MILLI 32

#define MDWARF_SKIPS_BACKOFF (MDWARF_CC2420 && MDWARF_MAC != MDWARF_MAC_STOCK)

#define SLOTTED_SLEEPS (MDWARF_MAC == MDWARF_MAC_SLEEP)
#if defined(MDWARF_SLEEPS) || defined(MDWARF_SETTINGS_ARE_VARIABLES)
#define MDWARF_MAY_SLEEP
#endif

/* A mote that rests has every neighbour listen to one firing in this many. */
enum { MDWARF_ROLL_CALL_EVERY = 8 };

/* What a sleeping mote says of its slot, after the entries of a firing message. protocol/link.md specifies it. */
typedef nx_struct mdwarf_notice {
  nx_uint8_t rest;  /* and the mark */
  nx_uint8_t flags; /* and the slot's length */
  nx_uint16_t addressee;
} mdwarf_notice_t;

enum {
  NOTICE_MARK = 0xA8,
  NOTICE_REST = 0x07,
  NOTICE_ROLL_CALL = 0x80,
  NOTICE_BROADCASTS = 0x40,
  NOTICE_HAS_ADDRESSEE = 0x20,
  NOTICE_STAY_AWAKE = 0x10,
  NOTICE_SLOT = 0x0F,
};

/* Of a valid message. NULL if it has none, or this mote does not sleep. */
static inline mdwarf_notice_t* mdwarf_notice_in(firing_msg_t* msg, uint8_t length) {
  mdwarf_notice_t* notice = (mdwarf_notice_t*)((uint8_t*)msg + firing_length(msg->count));
  bool fits = SLOTTED_SLEEPS && length == firing_length(msg->count) + sizeof *notice;
  return fits && (notice->rest & ~NOTICE_REST) == NOTICE_MARK ? notice : NULL;
}

/* The silent periods after which a neighbour is forgotten: as published, and in mdwarf-plus on a perfect link. */
enum { MDWARF_PUBLISHED_MEMORY = 3, MDWARF_LEAST_MEMORY = 6 };

/* Phases here count from the mote's fixed origin, so they need no update when it moves. */
typedef struct mdwarf_neighbour {
  uint16_t id;
  uint16_t phase;
  uint16_t heardAndShifted; /* where its last message was heard, plus the shift that it announced */
  uint16_t reportedFor;     /* firings until the last report of it expires */
  uint8_t seq;
  uint8_t memory;   /* for how many silent periods it stays a one-hop neighbour; 0 if it has never been heard */
  uint8_t heardFor; /* firings until it stops being one */
  uint8_t urgency;  /* how much it is due to be listed */
#ifdef MDWARF_MAY_SLEEP
  uint8_t notice : 4;    /* 0 unless it has given notice; then one more than the firings for which it rests */
  uint8_t attention : 4; /* for how long data is still expected from it */
#endif
} mdwarf_neighbour_t;

/* Only a mote that sleeps has the RAM for those two. */
#ifdef MDWARF_MAY_SLEEP
#define mdwarf_get(entry, field) ((entry)->field)
#define mdwarf_set(entry, field, value) ((entry)->field = (value))
#else
#define mdwarf_get(entry, field) ((void)(entry), 0)
#define mdwarf_set(entry, field, value) ((void)(entry))
#endif

static inline bool mdwarf_gives_notice(mdwarf_neighbour_t* entry) {
  return mdwarf_get(entry, notice) > 0;
}

/* Whether its next firing may be slept through. */
static inline bool mdwarf_is_resting(mdwarf_neighbour_t* entry) {
  return mdwarf_get(entry, notice) > 1;
}

/* How often the mote has fired since it heard this neighbour, up to one more than the memory. */
static inline uint8_t mdwarf_silence(mdwarf_neighbour_t* entry) {
  return entry->memory + 1 - entry->heardFor;
}

static inline void mdwarf_mark_heard(mdwarf_neighbour_t* entry, uint8_t seq, uint8_t memory) {
  entry->seq = seq;
  entry->memory = memory;
  entry->heardFor = memory + 1; /* the firing that ends this period counts too */
}

/* What a neighbour's list shows, beyond the phases in it. */
typedef struct mdwarf_list {
  uint16_t nextFiring;       /* the phase at which its sender fires next */
  uint16_t periodsPerReport; /* how long its sender takes to list everyone */
  uint8_t count;
  uint8_t total;
  bool hasNews : 1;   /* it has a node that is not heard directly */
  bool isResting : 1; /* its sender rests, so that only one of its lists in eight may be heard */
} mdwarf_list_t;

/* The distances to the firings just before and just after the mote's own. Both are a whole turn when it is alone. */
typedef struct mdwarf_gaps {
  uint32_t before;
  uint32_t after;
} mdwarf_gaps_t;

static inline uint32_t mdwarf_magnitude(int32_t value) {
  return value < 0 ? -(uint32_t)value : (uint32_t)value;
}

static inline int32_t mdwarf_min(int32_t a, int32_t b) {
  return a < b ? a : b;
}

static inline int32_t mdwarf_max(int32_t a, int32_t b) {
  return a > b ? a : b;
}

static inline uint16_t mdwarf_saturate(uint32_t value) {
  return value > 0xFFFFU ? 0xFFFFU : value;
}

#endif
