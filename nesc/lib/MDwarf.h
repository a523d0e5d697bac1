/* What an application shares with MDwarfC. */
#ifndef MDWARF_H
#define MDWARF_H

#include "Firing.h"

/* How many nodes within two hops a mote remembers, at 10 bytes of RAM each. At most 254. */
#ifndef MDWARF_CAPACITY
#define MDWARF_CAPACITY 128
#endif

typedef enum {
  MDWARF_PUBLISHED,
  MDWARF_PLUS,
} mdwarf_algorithm_t;

typedef struct mdwarf_settings {
  uint16_t period; /* in 1/1024 s; the same on every node */
  uint16_t guard;  /* how early a slot ends, in 1/1024 s */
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
