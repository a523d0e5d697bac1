#include "MDwarfPrivate.h"

/** protocol/algorithm.md gives the reasons for these rules and their constants. */
module PlusTrackingP {
  provides interface PlusTracking;
  uses interface Circle;
  uses interface Timing;
}
implementation {
  enum {
    MOST_MEMORY = 120,
    AVERAGED_RECEPTIONS = 4,
    PHASES_PER_URGENCY = 16,
    MOVE_URGENCY = 128,
    NEWS_URGENCY = 192,
  };

  uint16_t firingOf(mdwarf_neighbour_t* entry, firing_msg_t* msg, uint16_t likely) {
    int16_t surprise = likely - entry->phase;
    bool knowsDelay = msg->last_delay != FIRING_UNKNOWN_DELAY;

    if (entry->heardFor == 0)
      return likely;
    if (knowsDelay && msg->seq == (uint8_t)(entry->seq + 1))
      return entry->heardAndShifted - call Circle.phaseOf(msg->last_delay);
    if ((int32_t)mdwarf_magnitude(call Circle.signedTicksOf(surprise)) > call Timing.spread() + MDWARF_TICKS_PER_MILLI)
      return likely;
    /* Its clock has drifted through the firings that were slept through. */
    if (mdwarf_gives_notice(entry))
      return entry->phase + surprise / 2;
    if (knowsDelay && mdwarf_silence(entry) <= MDWARF_LEAST_MEMORY)
      return entry->phase;
    return entry->phase + surprise / AVERAGED_RECEPTIONS;
  }

  uint8_t memoryOf(mdwarf_neighbour_t* entry, uint8_t seq, uint8_t usual) {
    /* The silence bounds it, since a reboot makes the sequence numbers jump. */
    uint8_t missed = mdwarf_max(mdwarf_silence(entry) - mdwarf_gives_notice(entry), 0);
    uint8_t lost = mdwarf_min((uint8_t)(seq - entry->seq - 1), missed);
    if (entry->memory == 0)
      return mdwarf_max(usual, MDWARF_LEAST_MEMORY);
    return mdwarf_max(mdwarf_min(MDWARF_LEAST_MEMORY * (lost + 1), MOST_MEMORY), entry->memory - (lost == 0));
  }

  command uint16_t PlusTracking.heard(mdwarf_neighbour_t* entry, firing_msg_t* msg, uint16_t likely, uint8_t usual) {
    uint16_t fired = firingOf(entry, msg, likely), next = fired + (uint16_t)msg->shift;
    uint16_t moved = mdwarf_magnitude((int16_t)(next - entry->phase));
    uint8_t news = entry->heardFor > 0 ? mdwarf_min(moved / PHASES_PER_URGENCY, MOVE_URGENCY) : NEWS_URGENCY;

    entry->urgency = mdwarf_max(entry->urgency, mdwarf_min(entry->urgency + news, NEWS_URGENCY));
    entry->phase = next;
    entry->reportedFor = 0;
    mdwarf_mark_heard(entry, msg->seq, memoryOf(entry, msg->seq, usual));
    return fired;
  }

  command void PlusTracking.reported(mdwarf_neighbour_t* entry, uint16_t phase, uint16_t lifetime) {
    if (entry->heardFor > 0 && mdwarf_silence(entry) < MDWARF_LEAST_MEMORY)
      return;
    entry->phase = phase;
    /* A report from when it was last heard would outlast a node that has left. */
    if (mdwarf_silence(entry) > entry->memory - entry->memory / 4 && entry->reportedFor < lifetime)
      entry->reportedFor = lifetime;
  }
}
