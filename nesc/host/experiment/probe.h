/* What the experiment and SlotProbeP say to each other. The first byte is one of these; numbers are little-endian. */
#ifndef HOST_PROBE_H
#define HOST_PROBE_H

enum {
  /* Before boot: the payload limit, the algorithm and beta, the period and the guard in two bytes each,
     the MAC, whether unicasts are acked, and the radio's start-up in ticks. */
  PROBE_SETTINGS,
  /* Asked with no more, and answered with four bytes for each number. */
  PROBE_COUNTERS,
  PROBE_LEDS,
  /* Told unasked. The first has a byte that says whether the slot has settled. */
  PROBE_SLOT_OPENED,
  PROBE_SLOT_CLOSED,
  /* Told by LinkMoteP. The second has a byte for the outcome. */
  PROBE_REFUSED,
  PROBE_FINISHED,
  PROBE_DELIVERED,
};

enum { PROBE_ACKED, PROBE_SENT, PROBE_GIVEN_UP };

/* The AM type of the experiment's data. */
enum { PROBE_DATA_TYPE = 0xD1 };

#endif
