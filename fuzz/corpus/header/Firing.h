/* The firing message, version 1. protocol/firing.md specifies it. */
#ifndef FIRING_H
#define FIRING_H

enum {
  AM_FIRING_MSG = 0xD0,
  FIRING_VERSION = 1,
};

#define FIRING_UNKNOWN_DELAY 0xFFFFU

typedef nx_struct firing_entry {
  nx_uint16_t id;
  nx_uint16_t phase; /* from this firing to that neighbour's, in 1/65536 period */
} firing_entry_t;

typedef nx_struct firing_msg {
  nx_uint8_t version;
  nx_uint8_t seq;
  nx_uint16_t sender;
  nx_uint16_t period;     /* in 1/1024 s */
  nx_int16_t shift;       /* the move just decided, in 1/65536 period */
  nx_uint16_t last_delay; /* from the previous firing to the end of its frame, in 1/32768 s */
  nx_uint8_t total;       /* one-hop neighbours known */
  nx_uint8_t count;       /* entries that follow */
  firing_entry_t entries[0];
} firing_msg_t;

static inline uint16_t firing_length(uint8_t count) {
  return sizeof(firing_msg_t) + count * sizeof(firing_entry_t);
}

static inline bool firing_is_valid(firing_msg_t* msg, uint8_t length) {
  return length >= sizeof(firing_msg_t) && msg->version == FIRING_VERSION && msg->period != 0 &&
         msg->count <= msg->total && length >= firing_length(msg->count);
}

#endif
