#include "SlottedPrivate.h"

/** protocol/link.md gives the reasons for these rules and their constants. */
module SlottedTurnP {
  provides interface SlottedTurn as Turn;
  uses interface Firings;
  uses interface Outlook;
}
implementation {
  enum { FEW_TRIES = 4, QUIET_EVERY = 32, OVERDUE_SLOTS = 3 };

  bool isOpen, overdue;
  uint8_t number;       /* counts the slots, and wraps */
  uint8_t stalledSlots; /* since the queue last moved or was empty */
  uint8_t tries;

  command void Turn.reset() {
    isOpen = FALSE;
    number = stalledSlots = 0;
  }

  command void Turn.open(bool hasFrames) {
    stalledSlots = hasFrames ? stalledSlots + (stalledSlots < OVERDUE_SLOTS) : 0;
    overdue = stalledSlots == OVERDUE_SLOTS;
    number++;
    isOpen = TRUE;
    tries = 0;
  }

  command bool Turn.allows(slotted_frame_t* frame, uint8_t length, bool awaitsAck, uint32_t start) {
    bool isQuiet = MDWARF_SKIPS_BACKOFF && (uint8_t)(number + TOS_NODE_ID) % QUIET_EVERY == 0;
    bool isEarly = tries < FEW_TRIES;
    bool hasTries = call Outlook.isSettled() ? isEarly || !isQuiet : isEarly && slotted_risks_clash(frame);
    int32_t needed;

    if (!isOpen || !hasTries || frame->failuresInSlot >= SLOTTED_FEW_FAILURES)
      return FALSE;
    if (isEarly && ((overdue && awaitsAck) || frame->slots >= SLOTTED_LONGEST_WAIT))
      return TRUE;
    needed = call Outlook.guardFor(length) + (awaitsAck ? SLOTTED_ACK_TIME : 0);
    if (!MDWARF_SKIPS_BACKOFF)
      needed = mdwarf_max(needed, (int32_t)(call Firings.settings())->guard * MDWARF_TICKS_PER_MILLI);
    return (int32_t)(call Outlook.slotLimit() - start) >= needed;
  }

  command void Turn.beginTry() {
    tries += tries < 255;
  }

  command void Turn.succeeded() {
    stalledSlots = 0;
  }
}
