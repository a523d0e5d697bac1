#include "MDwarfPrivate.h"

module HearingP {
  provides interface Hearing;
  uses {
    interface Firings;
    interface Circle;
    interface Timing;
    interface NeighbourTable as Table;
    interface PlusTracking;
    interface PlusRule;
  }
}
implementation {
  /* In ticks. After a larger move, it matters whether a list has this mote's last firing or its next. */
  enum { STILL = 64 };

  bool listed;   /* in this period, a neighbour's list had this mote in it */
  bool leftOut;  /* in this period, a neighbour's complete list did not */
  bool stranger; /* in this period, a node with another period or with this mote's id was heard */
  uint32_t ignoredCounts[MDWARF_REASONS];

  bool isPlus() {
    return (call Firings.settings())->algorithm == MDWARF_PLUS;
  }

  /* A list has this mote at `phase`. */
  void hearEcho(uint16_t phase) {
    uint32_t next = call Firings.next();
    if (mdwarf_magnitude(next - call Firings.last() - call Circle.periodTicks()) <= STILL)
      call Timing.addEcho(call Circle.signedTicksOf(phase - call Circle.phaseAt(next)));
  }

  void report(mdwarf_neighbour_t* entry, uint16_t phase, uint16_t lifetime) {
    if (entry->reportedFor < lifetime)
      entry->reportedFor = lifetime;
    if (entry->heardFor == 0)
      entry->phase = phase;
  }

  /* Takes in the neighbours that `msg` lists relative to its sender's firing, at phase `fired`. */
  void learnList(firing_msg_t* msg, uint16_t fired, uint8_t memory, bool isResting) {
    mdwarf_list_t list = {fired + (uint16_t)msg->shift, 0, msg->count, msg->total, FALSE, isResting};
    uint16_t origin = fired - call Timing.lagPhase(); /* the sender's receiver lags as this one does */
    uint16_t lifetime, own = 0;
    bool hasUs = FALSE;
    uint8_t i;

    if (list.count > 0)
      list.periodsPerReport = (list.total + list.count - 1U) / list.count * ((call Firings.settings())->beta + 1U);
    lifetime = mdwarf_saturate((uint32_t)list.periodsPerReport * memory * (isResting ? MDWARF_ROLL_CALL_EVERY / 2 : 1) + 1);
    for (i = 0; i < list.count; i++) {
      uint16_t phase = origin + msg->entries[i].phase;
      mdwarf_neighbour_t* entry;
      if (msg->entries[i].id == TOS_NODE_ID) {
        hasUs = TRUE;
        own = phase;
      } else if ((entry = call Table.admit(msg->entries[i].id, FALSE)) == NULL) {
        ignoredCounts[MDWARF_TABLE_FULL]++;
      } else {
        list.hasNews |= entry->heardFor == 0;
        if (isPlus())
          call PlusTracking.reported(entry, phase, lifetime);
        else
          report(entry, phase, lifetime);
      }
    }
    listed = listed || hasUs;
    leftOut = leftOut || (!hasUs && list.count == list.total);
    if (isPlus()) {
      call PlusRule.heardList(&list);
      if (hasUs)
        hearEcho(own);
    }
  }

  mdwarf_reason_t learn(firing_msg_t* msg, uint8_t length) {
    /* The clock rounds down, so an event is on average half a millisecond later than it shows. */
    uint32_t now = call Firings.now() + MDWARF_TICKS_PER_MILLI / 2 - call Timing.lag();
    mdwarf_neighbour_t* entry;
    mdwarf_notice_t* notice;
    uint16_t fired;

    if (!firing_is_valid(msg, length))
      return MDWARF_MALFORMED;
    if (msg->period != (call Firings.settings())->period)
      return MDWARF_OTHER_PERIOD;
    if (msg->sender == TOS_NODE_ID)
      return MDWARF_OWN_ID;
    if ((entry = call Table.admit(msg->sender, TRUE)) == NULL)
      return MDWARF_TABLE_FULL;
    if (mdwarf_silence(entry) == 0 && entry->seq == msg->seq)
      return MDWARF_REPEAT;

    fired = call Circle.phaseAt(now - call Timing.usualDelay(length));
    if (isPlus()) {
      fired = call PlusTracking.heard(entry, msg, fired, call PlusRule.usualMemory());
    } else {
      entry->phase = fired;
      mdwarf_mark_heard(entry, msg->seq, MDWARF_PUBLISHED_MEMORY);
    }
    entry->heardAndShifted = call Circle.phaseAt(now) + (uint16_t)msg->shift;
    if (msg->last_delay != FIRING_UNKNOWN_DELAY)
      call Timing.addDelay(msg->last_delay, length);
    notice = mdwarf_notice_in(msg, length);
    mdwarf_set(entry, notice, notice != NULL ? (notice->rest & NOTICE_REST) + 1 : mdwarf_gives_notice(entry));
    learnList(msg, fired, entry->memory, notice != NULL && (mdwarf_is_resting(entry) || !(notice->flags & NOTICE_ROLL_CALL)));
    return MDWARF_REASONS;
  }

  command void Hearing.reset() {
    listed = leftOut = stranger = FALSE;
    memset(ignoredCounts, 0, sizeof ignoredCounts);
  }

  command mdwarf_reason_t Hearing.hear(firing_msg_t* msg, uint8_t length) {
    mdwarf_reason_t reason = learn(msg, length);
    if (reason < MDWARF_REASONS)
      ignoredCounts[reason]++;
    stranger = stranger || reason == MDWARF_OTHER_PERIOD || reason == MDWARF_OWN_ID;
    return reason;
  }

  command uint32_t Hearing.ignoredCount(mdwarf_reason_t reason) {
    return reason < MDWARF_REASONS ? ignoredCounts[reason] : 0;
  }

  command bool Hearing.endPeriod(bool* heardStranger) {
    bool overlooked = isPlus() && call PlusRule.isOverlooked(listed);
    bool unheard = overlooked || (leftOut && !listed);
    *heardStranger = stranger;
    listed = leftOut = stranger = FALSE;
    return unheard;
  }
}
