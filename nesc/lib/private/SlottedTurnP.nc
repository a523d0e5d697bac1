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
  am_addr_t audience;   /* who is still awake to hear a frame, or the broadcast address */
  uint8_t number;       /* counts the slots, and wraps */
  uint8_t stalledSlots; /* since the queue last moved or was empty */
  uint8_t tries, failures;

  command void Turn.reset() {
    isOpen = FALSE;
    number = stalledSlots = 0;
  }

  command void Turn.open(bool hasFrames) {
    stalledSlots = hasFrames ? stalledSlots + (stalledSlots < OVERDUE_SLOTS) : 0;
    overdue = stalledSlots == OVERDUE_SLOTS;
    number++;
    isOpen = TRUE;
    audience = AM_BROADCAST_ADDR;
    tries = failures = 0;
  }

  command void Turn.close() {
    isOpen = FALSE;
  }

  command bool Turn.admit(am_addr_t dest, uint8_t length, bool wantsAck, bool awaitsAck) {
    bool isHeard = isOpen && (audience == AM_BROADCAST_ADDR || audience == dest);
    bool isQuiet = MDWARF_SKIPS_BACKOFF && (uint8_t)(number + TOS_NODE_ID) % QUIET_EVERY == 0;
    bool isEarly = tries < FEW_TRIES;
    bool hasTries = call Outlook.isSettled() ? isEarly || !isQuiet : isEarly && wantsAck;
    int32_t needed;

    if (!isHeard || !hasTries || failures >= FEW_TRIES)
      return FALSE;
    needed = call Outlook.guardFor(length) + (awaitsAck ? SLOTTED_ACK_TIME : 0);
    if (!MDWARF_SKIPS_BACKOFF)
      needed = mdwarf_max(needed, (int32_t)(call Firings.settings())->guard * MDWARF_TICKS_PER_MILLI);
    if ((int32_t)(call Outlook.slotLimit() - call Firings.now()) < needed && !(overdue && isEarly && awaitsAck))
      return FALSE;
    tries += tries < 255;
    if (SLOTTED_SLEEPS && dest != AM_BROADCAST_ADDR)
      audience = dest;
    return TRUE;
  }

  command void Turn.tried(bool succeeded) {
    if (succeeded)
      stalledSlots = 0;
    else
      failures += failures < 255;
  }
}
