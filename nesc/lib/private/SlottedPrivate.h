/* What the link layer's modules share. Times are in ticks. */
#ifndef SLOTTED_PRIVATE_H
#define SLOTTED_PRIVATE_H

#include "MDwarfPrivate.h"
#include "Slotted.h"

#define UQ_SLOTTED_SENDER "SlottedSender"
#define SLOTTED_SLEEPS (MDWARF_MAC == MDWARF_MAC_SLEEP)

/* From the end of a frame to the end of its ack. */
enum { SLOTTED_ACK_TIME = 48 };

/* A frame that waits. Its buffer has its addressee, type and length. */
typedef struct slotted_frame {
  message_t* msg;
  uint8_t client;
  bool wantsAck : 1;
  bool cancelled : 1;
} slotted_frame_t;

/* What a receiver last heard in a stream. A waiver stands until a separator comes. */
enum { SLOTTED_HEARD_SEPARATOR, SLOTTED_HEARD_WAIVER, SLOTTED_HEARD_FRAME };

typedef struct slotted_heard {
  uint8_t kind;
  uint16_t fingerprint;
} slotted_heard_t;

/* What a sender knows of that. */
enum { SLOTTED_UNSURE, SLOTTED_FRAME_ACKED, SLOTTED_WAIVER_ACKED, SLOTTED_WAIVER_UNACKED };

/* How many of a stream's unacked frames a sender remembers. The addressee's last may be any of them. */
enum { SLOTTED_UNACKED_REMEMBERED = 4 };

typedef struct slotted_belief {
  uint8_t kind;
  uint16_t latest[SLOTTED_UNACKED_REMEMBERED]; /* fingerprints, the latest first */
} slotted_belief_t;

static inline uint16_t slotted_fingerprint(uint8_t* payload, uint8_t length) {
  uint16_t print = length;
  while (length-- > 0)
    print = print * 33U + *payload++;
  return print;
}

#endif
