#include "MDwarfPrivate.h"

/** Fires and sends. One timer serves in turn for the firing and for the end of its slot. */
module MDwarfP {
  provides {
    interface Desync;
    interface Firings;
    interface FiringEvents;
  }
  uses {
    interface Timer<TMilli>;
    interface AMSend;
    interface Receive;
    interface Circle;
    interface Timing;
    interface Hearing;
    interface NeighbourTable as Table;
    interface ForceRule;
    interface PlusRule;
    interface SlotControl as Slots;
  }
}
implementation {
  /* sendDone comes this many ticks after the end of the frame. */
  enum { SEND_DONE_LAG = 5 };

  mdwarf_settings_t settings;
  bool running;
  uint32_t firedAt;  /* in milliseconds */
  uint32_t interval; /* in milliseconds, from there to the next firing */
  bool slotEndIsNext;
  bool unheard;
  uint8_t seq;
  uint8_t listIn; /* messages to go until the next one with a list */
  uint8_t sentLength;
  uint16_t lastDelay;

  message_t packet;
  bool radioBusy;
  bool packetIsCurrent; /* it belongs to the last firing */

  /* `notice` may be NULL. */
  void send(uint16_t own, int32_t moved, mdwarf_notice_t* notice) {
    firing_msg_t* msg = call AMSend.getPayload(&packet, call AMSend.maxPayloadLength());
    uint8_t trailer = notice != NULL ? sizeof *notice : 0;
    uint8_t room = listIn == 0 ? (call AMSend.maxPayloadLength() - sizeof *msg - trailer) / sizeof(firing_entry_t) : 0;

    msg->version = FIRING_VERSION;
    msg->seq = seq;
    msg->sender = TOS_NODE_ID;
    msg->period = settings.period;
    msg->shift = call Circle.phaseOf(moved);
    msg->last_delay = lastDelay;
    msg->total = call Table.directCount();
    /* Lists leave the receiver's lag in, so that each neighbour can measure it. */
    if (notice != NULL && !(notice->flags & NOTICE_ROLL_CALL))
      msg->count = call Table.spareList(own - call Timing.lagPhase(), msg->entries, room);
    else if (settings.algorithm == MDWARF_PLUS)
      msg->count = call Table.urgentList(own - call Timing.lagPhase(), msg->entries, room);
    else
      msg->count = call Table.list(own, msg->entries, room);
    listIn = listIn == 0 ? settings.beta : listIn - 1;

    if (notice != NULL)
      memcpy((uint8_t*)msg + firing_length(msg->count), notice, trailer);
    sentLength = firing_length(msg->count) + trailer;
    radioBusy = call AMSend.send(AM_BROADCAST_ADDR, &packet, sentLength) == SUCCESS;
    packetIsCurrent = radioBusy;
  }

  void fire() {
    bool heardStranger, hasNotice, stays = signal FiringEvents.stays();
    mdwarf_notice_t notice;
    uint16_t own, shift;
    int32_t moved;

    firedAt = call Timer.getNow();
    call Circle.catchUp(call Firings.last());
    own = call Circle.phaseAt(call Firings.last());
    call Table.age();
    call Timing.revise();
    if (seq % MDWARF_ROLL_CALL_EVERY == 0)
      call PlusRule.countResting();
    unheard = call Hearing.endPeriod(&heardStranger);

    shift = settings.algorithm == MDWARF_PLUS ? call PlusRule.decide(own, unheard, stays) : call ForceRule.decide(own);
    moved = call Circle.timeable(shift);
    interval = (call Circle.periodTicks() + moved) / MDWARF_TICKS_PER_MILLI;

    packetIsCurrent = FALSE;
    /* The message goes as soon as can be, and a notice has to wait for the slot to be planned. */
    if (!radioBusy && !SLOTTED_SLEEPS)
      send(own, moved, NULL);
    slotEndIsNext = TRUE;
    call Timer.startOneShotAt(firedAt, call Slots.plan(own, moved, unheard || heardStranger));
    hasNotice = signal FiringEvents.fired(&notice);
    if (!radioBusy && SLOTTED_SLEEPS)
      send(own, moved, hasNotice ? &notice : NULL);
    seq++;
    lastDelay = FIRING_UNKNOWN_DELAY;
    call Slots.open();
  }

  void awaitFiring() {
    slotEndIsNext = FALSE;
    call Timer.startOneShotAt(firedAt, interval);
  }

  command error_t Desync.start(mdwarf_settings_t wanted) {
    if (running)
      return EALREADY;
    if (wanted.period == 0 || TOS_NODE_ID == AM_BROADCAST_ADDR)
      return EINVAL;
    if (call AMSend.maxPayloadLength() < firing_length(1))
      return ESIZE;

    running = TRUE;
    settings = wanted;
    seq = listIn = 0;
    unheard = packetIsCurrent = FALSE;
    lastDelay = FIRING_UNKNOWN_DELAY;
    firedAt = call Timer.getNow();
    interval = settings.period;
    call Circle.reset(settings.period, call Firings.last());
    call Timing.reset();
    call Hearing.reset();
    call Table.clear();
    call PlusRule.reset(TOS_NODE_ID);
    call Slots.reset();

    awaitFiring();
    signal FiringEvents.started();
    return SUCCESS;
  }

  command void Desync.stop() {
    running = FALSE;
    call Timer.stop();
    signal FiringEvents.stopped();
    call Slots.close();
  }

  command uint8_t Desync.neighbours() {
    return call Table.size();
  }

  command uint32_t Desync.ignoredCount(mdwarf_reason_t reason) {
    return call Hearing.ignoredCount(reason);
  }

  command bool Firings.areRunning() { return running; }
  command mdwarf_settings_t* Firings.settings() { return &settings; }
  command uint32_t Firings.now() { return call Timer.getNow() * MDWARF_TICKS_PER_MILLI; }
  command uint32_t Firings.last() { return firedAt * MDWARF_TICKS_PER_MILLI; }
  command uint32_t Firings.next() { return (firedAt + interval) * MDWARF_TICKS_PER_MILLI; }
  command bool Firings.isSending() { return radioBusy; }
  command uint8_t Firings.maxPayload() { return call AMSend.maxPayloadLength(); }
  command bool Firings.isUnheard() { return unheard; }

  event void Timer.fired() {
    if (slotEndIsNext) {
      awaitFiring();
      call Slots.close();
    } else {
      fire();
    }
  }

  event void AMSend.sendDone(message_t* sent, error_t error) {
    /* The clock rounds down, so an event is on average half a millisecond later than it shows. */
    uint32_t delay = call Firings.now() + MDWARF_TICKS_PER_MILLI / 2 - SEND_DONE_LAG - call Firings.last();
    if (packetIsCurrent && error == SUCCESS && delay < FIRING_UNKNOWN_DELAY) {
      lastDelay = delay;
      call Timing.addDelay(lastDelay, sentLength);
    }
    radioBusy = packetIsCurrent = FALSE;
    signal FiringEvents.sent();
  }

  event message_t* Receive.receive(message_t* buffer, void* payload, uint8_t length) {
    if (running) {
      mdwarf_reason_t reason = call Hearing.hear(payload, length);
      bool counted = reason == MDWARF_REASONS;
      signal FiringEvents.heard(buffer, counted, counted ? mdwarf_notice_in(payload, length) : NULL);
      if (!counted)
        signal Desync.ignored(reason);
    }
    return buffer;
  }

  default event void Desync.ignored(mdwarf_reason_t reason) {}
  default event void FiringEvents.started() {}
  default event void FiringEvents.stopped() {}
  default event bool FiringEvents.stays() { return FALSE; }
  default event bool FiringEvents.fired(mdwarf_notice_t* notice) { return FALSE; }
  default event void FiringEvents.sent() {}
  default event void FiringEvents.heard(message_t* msg, bool counted, mdwarf_notice_t* notice) {}
}
