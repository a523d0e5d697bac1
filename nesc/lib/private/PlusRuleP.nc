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
    SMALL_SWING = 40,
    LARGE_ERROR = 256,

    GAIN_UNIT = 64,
    MOST_GAIN = 58,
    BRISK_GAIN = 45,
    LEAST_GAIN = 5,
    GAIN_STEP = 2,

    HOP_CHANCE = 9830, /* in 65536ths */
    HOP_RATIO = 23,    /* in twentieths */
    EXPLORING_HOP_RATIO = 16,
    YOUNG_FIRINGS = 48,
    EXPLORING_NEIGHBOURS = 12,

    CROWDED = 4,
    LOSSY_MEMORY = 24,
    TURNS_REMEMBERED = 6,

    LONELY_FIRINGS = 4,
    MOST_NUDGE = 2048,
  };

  uint32_t randomState;
  uint8_t gain;
  int16_t lastError;
  int16_t carry; /* what the timer was too coarse for of the last move */
  uint8_t firings;
  uint8_t lonelyFirings;
  uint8_t usualMemory;
  bool placed;      /* it has taken its place as a leaf */
  uint16_t resting; /* firings for which it stays there */

  mdwarf_list_t hub;    /* of this period's lists, the first whose sender has the most neighbours */
  uint16_t quickest;    /* the fewest periods per report among them, or 0 */
  uint16_t quickestResting; /* the same among those of resting neighbours, which count only once in eight periods */
  uint16_t unlisted;    /* periods with lists since one had this mote in it */
  uint16_t slowest;     /* the most periods per report of a two-hop neighbour, times TURNS_REMEMBERED; counts down */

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

  uint16_t nudge() {
    return draw() % (2 * MOST_NUDGE) - MOST_NUDGE;
  }

  /* How many periods old the news of a two-hop neighbour can be. */
  uint16_t staleness() {
    return slowest > 0 ? (slowest - 1U) / TURNS_REMEMBERED + 1 : 1;
  }

  /* To the midpoint of the two nearest firings, or half way from there to an even spacing of the whole network. */
  int16_t errorOf(uint16_t own, mdwarf_gaps_t gaps) {
    int32_t toMidpoint = ((int32_t)gaps.after - (int32_t)gaps.before) / 2, toEven;
    uint8_t i, known = call Table.size();
    uint32_t sum = 0;

    if (known == 0 || call Table.directCount() < known)
      return toMidpoint;
    for (i = 0; i < known; i++)
      sum += call Table.phaseFrom(own, i);
    toEven = (int32_t)(sum / known) - (int32_t)MDWARF_HALF_TURN;
    return mdwarf_magnitude(toEven - toMidpoint) * (known + 1) < MDWARF_TURN / 2 ? (toMidpoint + toEven) / 2 : toMidpoint;
  }

  int16_t pull(int16_t error, uint16_t caution) {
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
    bool exploring = firings < YOUNG_FIRINGS && call Table.size() <= EXPLORING_NEIGHBOURS;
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

  /* Returns whether the mote is a young leaf of a hub with short lists, and if so, its move in `shift`. */
  bool asYoungLeaf(uint16_t own, bool unheard, uint16_t* shift) {
    uint16_t place = own - hub.nextFiring;
    uint8_t i, rank = 0, known = call Table.size();

    *shift = 0;
    if (resting > 0) {
      resting--;
      return TRUE;
    }
    if (placed || firings == YOUNG_FIRINGS || call Table.directCount() > 1)
      return FALSE;
    if (firings == 1) {
      *shift = nudge();
      return TRUE;
    }
    if (hub.count == hub.total || lonelyFirings == LONELY_FIRINGS)
      return FALSE;
    if (known != hub.total || unheard)
      return known < hub.total;

    placed = TRUE;
    resting = staleness() + 1;
    for (i = 0; i < known; i++)
      rank += call Table.phaseFrom(hub.nextFiring, i) < place;
    *shift = rank * MDWARF_TURN / (known + 1) - place;
    return TRUE;
  }

  uint16_t hopOrPull(uint16_t own) {
    mdwarf_gaps_t gaps = call Table.gapsAround(own);
    bool isCrowded = (uint32_t)mdwarf_min(gaps.before, gaps.after) * (call Table.size() + 1) * CROWDED < MDWARF_TURN;
    uint8_t restraint = isCrowded ? 1 : mdwarf_max(usualMemory / LOSSY_MEMORY, 1);
    uint16_t spot, extra;

    if (draw() < HOP_CHANCE / ((staleness() + 1) / 2) && restraint == 1 && hop(own, gaps, &spot)) {
      startPullAfresh();
      return spot;
    }
    extra = lonelyFirings == LONELY_FIRINGS ? nudge() : 0;
    return (uint16_t)pull(errorOf(own, gaps), (staleness() + 5) / 4 * restraint) + extra;
  }

  void forgetLists() {
    memset(&hub, 0, sizeof hub);
    quickest = 0;
  }

  command void PlusRule.reset(uint16_t id) {
    randomState = ((uint32_t)id + 1) * (uint32_t)0x9E3779B9UL;
    firings = lonelyFirings = usualMemory = 0;
    resting = quickestResting = unlisted = slowest = 0;
    placed = FALSE;
    forgetLists();
    startPullAfresh();
  }

  command uint8_t PlusRule.usualMemory() {
    return usualMemory;
  }

  command void PlusRule.heardList(mdwarf_list_t* list) {
    uint16_t* fewest = list->isResting ? &quickestResting : &quickest;
    if (list->total > hub.total)
      hub = *list;
    if (list->count > 0 && (*fewest == 0 || list->periodsPerReport < *fewest))
      *fewest = list->periodsPerReport;
    if (list->hasNews)
      slowest = mdwarf_max(slowest, mdwarf_saturate((uint32_t)list->periodsPerReport * TURNS_REMEMBERED));
  }

  command void PlusRule.countResting() {
    if (quickest == 0)
      quickest = quickestResting;
    quickestResting = 0;
  }

  command bool PlusRule.isOverlooked(bool listed) {
    unlisted = listed ? 0 : mdwarf_saturate((uint32_t)unlisted + (quickest > 0));
    return quickest > 0 && unlisted > (uint32_t)quickest * (mdwarf_max(usualMemory, MDWARF_LEAST_MEMORY) / 3);
  }

  command int16_t PlusRule.decide(uint16_t own, bool unheard, bool stays) {
    uint16_t shift = 0;

    usualMemory = call Table.usualMemory();
    firings += firings < YOUNG_FIRINGS;
    if (unheard || call Table.size() == 0)
      lonelyFirings += lonelyFirings < LONELY_FIRINGS;
    else
      lonelyFirings = 0;

    if (!stays && !asYoungLeaf(own, unheard, &shift))
      shift = hopOrPull(own);
    forgetLists();
    slowest -= slowest > 0;
    return shift;
  }
}
