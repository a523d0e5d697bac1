/* What an application shares with MDwarfC. */
#ifndef MDWARF_H
#define MDWARF_H

#include "Firing.h"

/* How many nodes within two hops a mote remembers, at 12 bytes of RAM each, or 13 if it sleeps. */
#ifndef MDWARF_CAPACITY
#define MDWARF_CAPACITY 128
#endif

typedef enum {
  MDWARF_PUBLISHED,
  MDWARF_PLUS,
} mdwarf_algorithm_t;

typedef struct mdwarf_settings {
  uint16_t period; /* in 1/1024 s; the same on every node */
  uint16_t guard;  /* the least time by which a slot ends early, in 1/1024 s */
  uint8_t beta;    /* only every (beta + 1)-th message lists neighbours; the same on every node */
  mdwarf_algorithm_t algorithm;
} mdwarf_settings_t;

/* The settings that the Makefile chose. */
#ifndef MDWARF_PERIOD
#define MDWARF_PERIOD 1024
#endif
#ifndef MDWARF_GUARD
#define MDWARF_GUARD 16
#endif
#ifndef MDWARF_BETA
#define MDWARF_BETA 0
#endif
#ifndef MDWARF_ALGORITHM
#define MDWARF_ALGORITHM MDWARF_PUBLISHED
#endif

/* How the radio is used. */
#define MDWARF_MAC_STOCK 0
#define MDWARF_MAC_EXACT 1
#define MDWARF_MAC_SLEEP 2
#ifndef MDWARF_MAC
#define MDWARF_MAC MDWARF_MAC_STOCK
#endif

/* Whether the radio's stack is the CC2420's, whose initial backoff can be skipped. */
#ifndef MDWARF_CC2420
#if defined(MDWARF_HOST)
#define MDWARF_CC2420 1
#elif !defined(TOSSIM) && !defined(RFXLINK) &&                                                                   \
    (defined(PLATFORM_MICAZ) || defined(PLATFORM_TELOSA) || defined(PLATFORM_TELOSB) || defined(PLATFORM_TMOTE) || \
     defined(PLATFORM_EPIC) || defined(PLATFORM_Z1))
#define MDWARF_CC2420 1
#else
#define MDWARF_CC2420 0
#endif
#endif

#if defined(LOW_POWER_LISTENING) || defined(ACK_LOW_POWER_LISTENING)
#error "Low-power listening sends each firing many times over, so no neighbour can time it. Use MAC=sleep instead."
#endif
#if MDWARF_CAPACITY < 1 || MDWARF_CAPACITY > 254
#error "CAPACITY is from 1 to 254"
#endif
#if defined(TOSH_DATA_LENGTH) && (TOSH_DATA_LENGTH < 16 || TOSH_DATA_LENGTH > 114)
#error "TOSH_DATA_LENGTH, the PAYLOAD, is from 16 to 114"
#endif
#ifndef MDWARF_SETTINGS_ARE_VARIABLES
#if MDWARF_PERIOD < 1 || MDWARF_PERIOD > 65535
#error "PERIOD is from 1 to 65535"
#endif
#if MDWARF_GUARD < 0 || MDWARF_GUARD > 65535
#error "GUARD is from 0 to 65535"
#endif
#if MDWARF_MAC == MDWARF_MAC_SLEEP
#define MDWARF_SLEEPS
#endif
#if MDWARF_BETA < 0 || MDWARF_BETA > 255
#error "BETA is from 0 to 255"
#endif
#endif

static inline mdwarf_settings_t mdwarf_default_settings() {
  mdwarf_settings_t settings;
  settings.period = MDWARF_PERIOD;
  settings.guard = MDWARF_GUARD;
  settings.beta = MDWARF_BETA;
  settings.algorithm = MDWARF_ALGORITHM;
  return settings;
}

/* Why a message had no effect. */
typedef enum {
  MDWARF_MALFORMED,
  MDWARF_OTHER_PERIOD,
  MDWARF_OWN_ID,
  MDWARF_REPEAT,
  MDWARF_TABLE_FULL,
  MDWARF_REASONS,
} mdwarf_reason_t;

#endif
