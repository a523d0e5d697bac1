#ifndef TDMA_APP_H
#define TDMA_APP_H

enum {
  AM_READING_MSG = 0xD1,
  SINK = 0,
};

typedef nx_struct reading_msg {
  nx_uint16_t count;
} reading_msg_t;

#endif
