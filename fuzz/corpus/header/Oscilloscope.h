/* The payload of Oscilloscope. MultihopOscilloscope's is the same with -D READINGS=5. */
#ifndef OSCILLOSCOPE_H
#define OSCILLOSCOPE_H

#include <AM.h>

#ifndef READINGS
#define READINGS 10
#endif

enum { AM_SAMPLES = 0x93 };

typedef nx_struct samples {
  nx_uint16_t version, interval;
  nx_am_addr_t node;
  nx_uint16_t count;
  nx_uint16_t readings[READINGS];
} samples_t;

#endif
