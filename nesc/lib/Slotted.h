/* The link layer's limits, and its own messages. protocol/link.md specifies them. */
#ifndef SLOTTED_H
#define SLOTTED_H

#include "MDwarf.h"

/* How many frames can wait, of all senders together. They stay in their senders' buffers. */
#ifndef SLOTTED_QUEUE
#define SLOTTED_QUEUE 8
#endif
#if SLOTTED_QUEUE < 1 || SLOTTED_QUEUE > 255
#error "SLOTTED_QUEUE is from 1 to 255"
#endif

/* For how many pairs of a sender and an AM type a mote filters repeats, at 6 bytes of RAM each. */
#ifndef SLOTTED_STREAMS
#define SLOTTED_STREAMS 32
#endif
#if SLOTTED_STREAMS < 1 || SLOTTED_STREAMS > 255
#error "SLOTTED_STREAMS is from 1 to 255"
#endif

enum {
  AM_SLOTTED_CONTROL_MSG = 0xD2,
  SLOTTED_SEPARATOR = 1,
  SLOTTED_KNOCK = 2,
  /* A flag that makes a separator a waiver. */
  SLOTTED_WAIVES = 1,
  /* A frame is given up when this many tries have failed. */
  SLOTTED_MOST_TRIES = 128,
};

typedef nx_struct slotted_control_msg {
  nx_uint8_t kind;
  nx_uint8_t am_type; /* of a separator */
} slotted_control_msg_t;

typedef nx_struct slotted_waiver_msg {
  slotted_control_msg_t control;
  nx_uint8_t flags;
} slotted_waiver_msg_t;

#endif
