#include "MDwarfPrivate.h"

/** protocol/algorithm.md gives the reasons for these rules and their constants. */
module PlusRuleP {
  provides interface PlusRule;
  uses interface NeighbourTable as Table;
  uses interface Circle;
}
implementation {
  enum {
    /* In ticks. */
    DELAY_SPREAD = 192,
    SMALL_SWING = 40,
    LARGE_ERROR = 256,

    AVERAGED_RECEPTIONS = 4,

    GAIN_UNIT = 64,
    MOST_GAIN = 58,
    BRISK_GAIN = 45,
    LEAST_GAIN = 5,
    GAIN_STEP = 2,

    HOP_CHANCE = 9830, /* in 65536ths */
    HOP_RATIO = 23,    /* in twentieths */
    EXPLORING_HOP_RATIO = 16,
    EXPLORING_FIRINGS = 48,
    EXPLORING_NEIGHBOURS = 12,

    LONELY_FIRINGS = 4,
    MOST_NUDGE = 2048,
  };

  uint32_t randomState;
  uint8_t gain;
  int16_t lastError;
  int16_t carry; /* what the timer was too coarse for of the last move */
  uint8_t firings;
  uint8_t lonelyFirings;

  /* Xorshift32 rather than RandomC, so that the Rust node draws the same numbers. */
  uint16_t draw() {
    randomState ^= randomState << 13;
    randomState ^= randomState >> 17;
    randomState ^= randomState << 5;
    return randomState >> 16;
  }

  void startPullAfresh() {
    gain = BRISK_GAIN;
    lastError = 0;
    carry = 0;
  }

  /* The move toward the midpoint of the two nearest firings. */
  int16_t pull(mdwarf_gaps_t gaps, uint16_t caution) {
    int16_t error = ((int32_t)gaps.after - (int32_t)gaps.before) / 2;
    int32_t wanted;

    if ((error < 0) != (lastError < 0) &&
        mdwarf_magnitude((int32_t)error - lastError) > call Circle.phaseOf(SMALL_SWING))
      gain = gain / 2 > LEAST_GAIN ? gain / 2 : LEAST_GAIN;
    else
      gain = gain + GAIN_STEP < MOST_GAIN ? gain + GAIN_STEP : MOST_GAIN;
    if (mdwarf_magnitude(error) > call Circle.phaseOf(LARGE_ERROR) && gain < BRISK_GAIN)
      gain = BRISK_GAIN;
    lastError = error;

    wanted = (int32_t)error * gain / ((int32_t)GAIN_UNIT * caution) + carry;
    wanted = wanted > 32767 ? 32767 : wanted < -32768L ? -32768L : wanted;
    carry = (uint16_t)wanted - call Circle.phaseOf(call Circle.timeable(wanted));
    return wanted;
  }

  /*
   * From `start` to the next firing after it, or 0 if that is the mote's own. Most gaps soon prove narrower than
   * `wanted`, and stopping then keeps a full table from holding up the firing message.
   */
  uint16_t gapFrom(uint16_t own, uint16_t start, uint16_t wanted) {
    uint16_t width = 0;
    uint8_t i;
    for (i = 0; i < call Table.size() && (width == 0 || width >= wanted); i++) {
      uint16_t end = call Table.phaseFrom(own, i);
      if (end > start && (width == 0 || end - start < width))
        width = end - start;
    }
    return width;
  }

  /* Chooses a spot in the middle quarter of the widest other gap, if that is wide enough. */
  bool hop(uint16_t own, mdwarf_gaps_t gaps, uint16_t* spot) {
    bool exploring = firings < EXPLORING_FIRINGS && call Table.size() <= EXPLORING_NEIGHBOURS;
    uint32_t widest = 0;
    uint16_t widestStart = 0;
    uint8_t i;

    for (i = 0; i < call Table.size(); i++) {
      uint16_t start = call Table.phaseFrom(own, i);
      uint16_t width = gapFrom(own, start, widest);
      if (width > widest || (width == widest && start > widestStart)) {
        widest = width;
        widestStart = start;
      }
    }
    if (widest * 20 <= (gaps.before + gaps.after) * (exploring ? EXPLORING_HOP_RATIO : HOP_RATIO))
      return FALSE;
    *spot = widestStart + widest * 3 / 8 + widest / 4 * draw() / MDWARF_TURN;
    return TRUE;
  }

  command void PlusRule.reset(uint16_t id) {
    randomState = ((uint32_t)id + 1) * (uint32_t)0x9E3779B9UL;
    firings = 0;
    lonelyFirings = 0;
    startPullAfresh();
  }

  command uint16_t PlusRule.track(mdwarf_neighbour_t* entry, firing_msg_t* msg, uint16_t heard, uint16_t likely) {
    uint16_t fired = likely, shift = msg->shift;
    int16_t surprise = likely - entry->phase;
    bool knowsDelay = msg->last_delay != FIRING_UNKNOWN_DELAY;

    if (entry->heardFor > 0) {
      if (knowsDelay && msg->seq == (uint8_t)(entry->seq + 1))
        fired = entry->heardAndShifted - call Circle.phaseOf(msg->last_delay);
      else if (mdwarf_magnitude(surprise) <= call Circle.phaseOf(DELAY_SPREAD))
        fired = entry->phase + (knowsDelay ? 0 : surprise / AVERAGED_RECEPTIONS);
    }
    entry->phase = fired + shift;
    entry->heardAndShifted = heard + shift;
    return fired;
  }

  command int16_t PlusRule.decide(uint16_t own, bool unheard) {
    mdwarf_gaps_t gaps = call Table.gapsAround(own);
    uint16_t longest = call Table.longestReport();
    /* Half the periods between reports, rounded up: in between, the mote acts on the same news again and again. */
    uint16_t caution = longest > 0 ? (longest - 1U) / (2 * MDWARF_PLUS_PATIENCE) + 1 : 1;
    uint16_t spot, nudge = 0;

    firings += firings < EXPLORING_FIRINGS;
    if (unheard || call Table.size() == 0)
      lonelyFirings += lonelyFirings < LONELY_FIRINGS;
    else
      lonelyFirings = 0;

    if (draw() < HOP_CHANCE / caution && hop(own, gaps, &spot)) {
      startPullAfresh();
      return spot;
    }
    if (lonelyFirings == LONELY_FIRINGS)
      nudge = draw() % (2 * MOST_NUDGE) - MOST_NUDGE;
    return (uint16_t)pull(gaps, caution) + nudge;
  }
}
