#ifndef COLLECTOR_H
#define COLLECTOR_H

#ifndef SINK
#define SINK 0
#endif

/* In 1/1024 s. */
#ifndef SAMPLE_PERIOD
#define SAMPLE_PERIOD 5120
#endif
#ifndef BEACON_PERIOD
#define BEACON_PERIOD 2048
#endif
enum { LONGEST_PAUSE = 64 };

enum { QUEUE_LENGTH = 12, MOST_TRIES = 30, REMEMBERED = 16, NO_ROUTE = 0xFF };

enum { AM_BEACON_MSG = 0x20, AM_SAMPLE_MSG = 0x21 };

typedef nx_struct beacon_msg {
  nx_uint8_t hops; /* from its sender to the sink */
} beacon_msg_t;

typedef nx_struct sample_msg {
  nx_uint16_t origin;
  nx_uint16_t number;
  nx_uint16_t value;
} sample_msg_t;

typedef struct sample {
  uint16_t origin, number, value;
} sample_t;

#endif
