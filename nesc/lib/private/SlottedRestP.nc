#include "SlottedPrivate.h"

/** protocol/link.md gives the reasons for these rules and their constants. */
module SlottedRestP {
  provides interface SlottedRest as Rest;
  uses interface Firings;
  uses interface Outlook;
  uses interface Circle;
}
implementation {
  enum { YOUNG_FIRINGS = 48, SMALL_MOVE = 128, DEMAND = 12 };

  uint8_t firings, left, demand;

  bool isAble() {
    mdwarf_settings_t* settings = call Firings.settings();
    return settings->algorithm == MDWARF_PLUS && MDWARF_SKIPS_BACKOFF && settings->beta == 0 &&
           call Firings.maxPayload() >= firing_length(2);
  }

  command void Rest.reset() {
    firings = left = demand = 0;
  }

  command uint8_t Rest.left() {
    return left;
  }

  command void Rest.fired(bool isInDemand, bool searches) {
    uint32_t moved = mdwarf_magnitude(call Firings.next() - call Firings.last() - call Circle.periodTicks());

    firings += firings < YOUNG_FIRINGS;
    demand -= demand > 0;
    if (left > 0) {
      left--;
      return;
    }
    if (isInDemand)
      demand = mdwarf_min(demand + DEMAND, 3 * DEMAND);
    if (isAble() && call Outlook.isSettled() && moved <= SMALL_MOVE && !searches && firings == YOUNG_FIRINGS && demand <= DEMAND)
      left = MDWARF_ROLL_CALL_EVERY - 1;
  }
}
