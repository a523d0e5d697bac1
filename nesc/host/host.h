/* What every nesC file sees on the host: the names that code written for TinyOS takes for granted. */
#ifndef HOST_H
#define HOST_H

/* Fortified and optimized headers call the C library by other names than those that driver/libc.txt replaces. */
#undef _FORTIFY_SOURCE
#define __NO_INLINE__ 1

/* Programs for motes give these names to variables and types. So the library's headers must declare other ones. */
#ifdef TOSSIM
#define clock(...) libc_clock(__VA_ARGS__)
#define rand(...) libc_rand(__VA_ARGS__)
#define random(...) libc_random(__VA_ARGS__)
#define time(...) libc_time(__VA_ARGS__)
#endif

#include <ctype.h>
#include <inttypes.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef TOSSIM
#include <sys/time.h>
#include <time.h>
#endif

#include "driver/driver.h"
#include "headers/math.h"

typedef uint8_t bool;
typedef nx_int8_t nx_bool;
enum { FALSE, TRUE };

/* Wiring annotations, which are accepted and not checked. */
struct @atleastonce {};
struct @atmostonce {};
struct @exactlyonce {};

/* The host has no interrupts, so nothing can break into an atomic section. */
typedef uint8_t __nesc_atomic_t;
inline __nesc_atomic_t __nesc_atomic_start() @spontaneous() {
  return 0;
}
inline void __nesc_atomic_end(__nesc_atomic_t saved) @spontaneous() {}

norace uint16_t TOS_NODE_ID = 1;

#ifdef HOST_EXPERIMENT
#include "experiment/experiment.h"
#endif

/* On TinyOS these come in with whichever component is read first, so applications seldom include them. */
#include "headers/TinyError.h"
#include "headers/Timer.h"
#include "headers/message.h"
#include "headers/sim_log.h"
#include "headers/sim_tossim.h"

#endif
