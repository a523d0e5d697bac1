/* What every nesC file sees on the host: the names that code written for TinyOS takes for granted. */
#ifndef HOST_H
#define HOST_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef uint8_t bool;
typedef nx_uint8_t nx_bool;
enum { FALSE, TRUE };

typedef uint8_t error_t;
enum { SUCCESS, FAIL, ESIZE, ECANCEL, EOFF, EBUSY, EINVAL, ERETRY, ERESERVE, EALREADY };

typedef struct {
  char unused;
} TMilli;

typedef uint16_t am_addr_t;
typedef uint8_t am_id_t;
typedef nx_uint16_t nx_am_addr_t;
#define AM_BROADCAST_ADDR 0xFFFFU

/* The most that a radio frame holds. The simulator sets the limit in force when the mote boots. */
#define TOSH_DATA_LENGTH 114

typedef nx_struct message {
  nx_uint8_t data[TOSH_DATA_LENGTH];
} message_t;

#define dbg(...)

/* The host has no interrupts, so nothing can break into an atomic section. */
typedef uint8_t __nesc_atomic_t;
inline __nesc_atomic_t __nesc_atomic_start() @spontaneous() {
  return 0;
}
inline void __nesc_atomic_end(__nesc_atomic_t saved) @spontaneous() {}

/* What a mote has compiled in, the simulator chooses at boot. */
uint16_t TOS_NODE_ID;
struct host_settings {
  uint16_t period, guard;
  uint8_t maxPayload, algorithm, beta;
} host_settings;
#define MDWARF_SETTINGS_ARE_VARIABLES
#define MDWARF_PERIOD host_settings.period
#define MDWARF_GUARD host_settings.guard
#define MDWARF_BETA host_settings.beta
#define MDWARF_ALGORITHM host_settings.algorithm

#endif
