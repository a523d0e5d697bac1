/* For `mdwarf sim`, which chooses at boot what a real mote has compiled in. */
#ifndef HOST_EXPERIMENT_H
#define HOST_EXPERIMENT_H

#include "probe.h"

norace struct host_settings {
  uint16_t period, guard;
  uint8_t maxPayload, algorithm, beta, mac, acks, startUp;
} host_settings;

/* An application's Makefile may have defined these. */
#undef TOSH_DATA_LENGTH
#undef MDWARF_PERIOD
#undef MDWARF_GUARD
#undef MDWARF_BETA
#undef MDWARF_ALGORITHM
#undef MDWARF_MAC
#undef SLOTTED_START_UP

#define TOSH_DATA_LENGTH 114
#define HOST_PAYLOAD_LIMIT host_settings.maxPayload
#define MDWARF_SETTINGS_ARE_VARIABLES
#define MDWARF_PERIOD host_settings.period
#define MDWARF_GUARD host_settings.guard
#define MDWARF_BETA host_settings.beta
#define MDWARF_ALGORITHM host_settings.algorithm
#define MDWARF_MAC host_settings.mac
#define SLOTTED_START_UP host_settings.startUp

#endif
