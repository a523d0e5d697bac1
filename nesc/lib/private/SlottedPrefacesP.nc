#include "SlottedPrivate.h"

/** protocol/link.md gives the reasons for these rules and their constants. */
module SlottedPrefacesP {
  provides interface SlottedPrefaces as Prefaces;
  uses {
    interface RecentStreams<slotted_belief_t> as Sent;
    interface NeighbourTable as Table;
    interface Packet;
    interface AMPacket;
  }
}
implementation {
  enum { MOST_WAIVER_TRIES = 16 };

  am_addr_t destOf(slotted_frame_t* frame) {
    return call AMPacket.destination(frame->msg);
  }

  uint16_t fingerprintOf(slotted_frame_t* frame) {
    uint8_t length = call Packet.payloadLength(frame->msg);
    return slotted_fingerprint(call Packet.getPayload(frame->msg, length), length);
  }

  slotted_belief_t* beliefOf(slotted_frame_t* frame) {
    return call Sent.get(destOf(frame), call AMPacket.type(frame->msg));
  }

  slotted_belief_t* touch(slotted_frame_t* frame) {
    return call Sent.touch(destOf(frame), call AMPacket.type(frame->msg));
  }

  command bool Prefaces.needed(slotted_frame_t* frame) {
    slotted_belief_t* belief = beliefOf(frame);
    uint16_t fingerprint = fingerprintOf(frame);
    uint8_t i;

    if (belief == NULL || belief->kind == SLOTTED_UNSURE)
      return destOf(frame) != AM_BROADCAST_ADDR;
    if (belief->kind == SLOTTED_FRAME_ACKED)
      return !slotted_is_retried(frame) || belief->latest[0] == fingerprint;
    for (i = 0; i < SLOTTED_UNACKED_REMEMBERED; i++)
      if (belief->latest[i] == fingerprint)
        return TRUE;
    return slotted_is_retried(frame);
  }

  command uint8_t Prefaces.waiverTries(slotted_frame_t* frame) {
    slotted_belief_t* belief = beliefOf(frame);
    uint8_t tries = call Table.find(destOf(frame)) != NULL ? MOST_WAIVER_TRIES : MOST_WAIVER_TRIES / 4;
    return belief != NULL && belief->kind == SLOTTED_WAIVER_UNACKED ? tries / 4 : tries;
  }

  command void Prefaces.waived(slotted_frame_t* frame, bool wasAcked) {
    slotted_belief_t* belief = touch(frame);
    uint16_t fingerprint = fingerprintOf(frame);
    uint8_t i;

    belief->kind = wasAcked ? SLOTTED_WAIVER_ACKED : SLOTTED_WAIVER_UNACKED;
    for (i = 0; i < SLOTTED_UNACKED_REMEMBERED; i++)
      belief->latest[i] = fingerprint;
  }

  command void Prefaces.waiveAgain(slotted_frame_t* frame) {
    slotted_belief_t* belief = beliefOf(frame);
    if (belief != NULL && belief->kind == SLOTTED_WAIVER_ACKED)
      touch(frame)->kind = SLOTTED_UNSURE;
  }

  command void Prefaces.finished(slotted_frame_t* frame, bool went) {
    slotted_belief_t* belief = beliefOf(frame);
    bool isWaived = belief != NULL && belief->kind >= SLOTTED_WAIVER_ACKED;

    if (destOf(frame) == AM_BROADCAST_ADDR)
      return;
    belief = touch(frame);
    memmove(belief->latest + 1, belief->latest, sizeof belief->latest - sizeof belief->latest[0]);
    belief->latest[0] = fingerprintOf(frame);
    if (went && slotted_is_retried(frame))
      belief->kind = SLOTTED_FRAME_ACKED;
    else if (!went || !isWaived)
      belief->kind = SLOTTED_UNSURE;
  }
}
