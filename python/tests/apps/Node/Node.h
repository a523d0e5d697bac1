#ifndef NODE_H
#define NODE_H

enum { AM_ORDER_MSG = 9 };
enum { SAY, SEND, SEND_ACKED, CRASH, SPIN, CHAIN, ANSWER, PRINT };

typedef nx_struct order_msg {
  nx_uint8_t verb;
  nx_uint16_t number;
  nx_uint8_t text[8];
} order_msg_t;

#endif
