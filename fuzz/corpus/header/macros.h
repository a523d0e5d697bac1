#pragma once
#include "Other.h"
#define JOIN(a, b) a##b
#define FIELD(bits, ...) JOIN(nx_uint, bits##_t) __VA_ARGS__;
#define NAME(x) #x
#ifndef COUNT
#define COUNT ((1 << 2) + 'a' % 3 ? 0x3u : -1L)
#endif
#if defined(COUNT) && COUNT > 2
enum { AM_READING = 0x93, NEXT, ROOM = TOSH_DATA_LENGTH - sizeof(nx_uint16_t) };
#elif 1
#error too few
#else
#undef COUNT
#endif
static int twice(int x) { return 2 * x; } /* passed over */
typedef nx_struct reading { FIELD(16, id, samples[COUNT]) nx_bool ok; \
  nx_uint8_t rest[(uint8_t)ROOM / 8]; } __attribute__((packed)) reading_t; // done
