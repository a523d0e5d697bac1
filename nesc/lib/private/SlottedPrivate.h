/* What the link layer's modules share. Times are in ticks. */
#ifndef SLOTTED_PRIVATE_H
#define SLOTTED_PRIVATE_H

#include "MDwarfPrivate.h"
#include "Slotted.h"

#define UQ_SLOTTED_SENDER "SlottedSender"
#define UQ_SLOTTED_STOCK_SENDER "SlottedStockSender"

/* A mote measures how long its radio takes to start. The host's starts at once, and is told what it would take. */
#if defined(MDWARF_HOST) && !defined(SLOTTED_START_UP)
#define SLOTTED_START_UP host_radio_start_up
#endif

/* From the end of a frame to the end of its ack. */
enum { SLOTTED_ACK_TIME = 48 };

/* After this many tries with no ack, an addressee seems not to wake for this mote. */
enum { SLOTTED_DEAF_AFTER = 8 };

/* What the radio made of a try. */
enum { SLOTTED_FAILED, SLOTTED_UNACKED, SLOTTED_ACKED };

/* The tries of a frame that may fail in one slot, and the slots after which it goes even in a poor one. */
enum { SLOTTED_FEW_FAILURES = 4, SLOTTED_LONGEST_WAIT = 64 };

/* A frame that waits. Its buffer has its addressee, type and length. */
typedef struct slotted_frame {
  message_t* msg;
  uint8_t client;
  uint8_t tries; /* it is given up when so many have failed */
  uint8_t failures;
  uint8_t slots; /* opened since it was queued, or since the last settled one; from the longest wait on it goes round */
  uint8_t failuresInSlot : 3;
  uint8_t waiversSent : 5;
  bool wantsAck : 1;
  bool cancelled : 1;
  bool hasTriedInSlot : 1;
  bool isPrefaced : 1; /* its separator or waiver is behind it, or it turned out to need none */
} slotted_frame_t;

/* Whether it may be on the air more than once. */
static inline bool slotted_is_retried(slotted_frame_t* frame) {
  return frame->wantsAck && frame->tries > 1;
}

/* Whether it goes in a slot that may overlap another. If it wants an ack, its loss is noticed. */
static inline bool slotted_risks_clash(slotted_frame_t* frame) {
  return frame->wantsAck || frame->slots >= SLOTTED_LONGEST_WAIT;
}

/* How an addressee waits through its sender's pauses. Both ends work out the same times. */
enum { SLOTTED_LONGEST_PAUSE = 3584, SLOTTED_RENDEZVOUS = 1024, SLOTTED_SLOT_UNIT = 256 };

/* No frame is handed over after this. `flags` are those of a notice, whose message ended at `anchor`. */
static inline uint32_t slotted_vigil_end(uint8_t flags, uint32_t anchor, uint32_t lastFrame) {
  uint32_t end = lastFrame + SLOTTED_LONGEST_PAUSE + (flags & NOTICE_STAY_AWAKE ? 0 : SLOTTED_RENDEZVOUS);
  uint32_t slotEnd = anchor + (flags & NOTICE_SLOT) * SLOTTED_SLOT_UNIT;
  return (flags & NOTICE_SLOT) < NOTICE_SLOT && (int32_t)(end - slotEnd) > 0 ? slotEnd : end;
}

/* The first rendezvous from `earliest` on. */
static inline uint32_t slotted_rendezvous(uint32_t anchor, uint32_t earliest) {
  return anchor + (((uint32_t)mdwarf_max((int32_t)(earliest - anchor), 1) - 1) / SLOTTED_RENDEZVOUS + 1) * SLOTTED_RENDEZVOUS;
}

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
