#include "MDwarfPrivate.h"

/** Fires, sends and listens. One timer serves in turn for the firing and for the end of its slot. */
module MDwarfP {
  provides interface Desync;
  uses {
    interface Timer<TMilli>;
    interface AMSend;
    interface Receive;
    interface Circle;
    interface NeighbourTable as Table;
    interface ForceRule;
    interface PlusRule;
    interface SlotControl as Slots;
  }
}
implementation {
  enum {
    /* TinyOS's mean time from send to the end of a frame with no payload, in ticks. Each payload byte adds one. */
    USUAL_DELAY = 189,
    /* sendDone comes this many ticks after the end of the frame. */
    SEND_DONE_LAG = 5,
  };

  mdwarf_settings_t settings;
  bool running;
  uint32_t origin;   /* in ticks: an instant of phase 0, which only ever advances by whole periods */
  uint32_t firedAt;  /* in milliseconds */
  uint32_t interval; /* in milliseconds, from there to the next firing */
  bool slotEndIsNext;
  uint8_t seq;
  uint8_t listIn; /* messages to go until the next one with a list */
  uint16_t lastDelay;
  bool listed;        /* in this period, a neighbour's list had this mote in it */
  bool leftOut;       /* in this period, a neighbour's complete list did not */
  bool heardStranger; /* in this period, a node with another period or with this mote's id was heard */
  uint32_t ignoredCounts[MDWARF_REASONS];

  message_t packet;
  bool radioBusy;
  bool packetIsCurrent; /* it belongs to the last firing */

  uint32_t ticksAt(uint32_t millis) {
    return millis * MDWARF_TICKS_PER_MILLI;
  }

  /* The clock rounds down, so an event is on average half a millisecond later than it shows. */
  uint32_t ticksNow() {
    return ticksAt(call Timer.getNow()) + MDWARF_TICKS_PER_MILLI / 2;
  }

  uint16_t phaseAt(uint32_t ticks) {
    return call Circle.phaseOf(ticks - origin);
  }

  uint8_t patience() {
    return settings.algorithm == MDWARF_PLUS ? MDWARF_PLUS_PATIENCE : MDWARF_PUBLISHED_PATIENCE;
  }

  void send(uint16_t own, int32_t moved) {
    firing_msg_t* msg = call AMSend.getPayload(&packet, call AMSend.maxPayloadLength());
    uint8_t room = (call AMSend.maxPayloadLength() - sizeof(firing_msg_t)) / sizeof(firing_entry_t);

    msg->version = FIRING_VERSION;
    msg->seq = seq;
    msg->sender = TOS_NODE_ID;
    msg->period = settings.period;
    msg->shift = call Circle.phaseOf(moved);
    msg->last_delay = lastDelay;
    msg->total = call Table.directCount();
    msg->count = call Table.list(own, msg->entries, listIn == 0 ? room : 0);
    listIn = listIn == 0 ? settings.beta : listIn - 1;

    radioBusy = call AMSend.send(AM_BROADCAST_ADDR, &packet, firing_length(msg->count)) == SUCCESS;
    packetIsCurrent = radioBusy;
  }

  void fire() {
    bool unheard = leftOut && !listed;
    bool mayClash = unheard || heardStranger;
    uint16_t own, shift;
    int32_t moved;

    firedAt = call Timer.getNow();
    origin = ticksAt(firedAt) - call Circle.remainder(ticksAt(firedAt) - origin);
    own = phaseAt(ticksAt(firedAt));
    leftOut = listed = heardStranger = FALSE;
    call Table.age();

    shift = settings.algorithm == MDWARF_PLUS ? call PlusRule.decide(own, unheard) : call ForceRule.decide(own);
    moved = call Circle.timeable(shift);
    interval = (call Circle.periodTicks() + moved) / MDWARF_TICKS_PER_MILLI;

    packetIsCurrent = FALSE;
    if (!radioBusy)
      send(own, moved);
    seq++;
    lastDelay = FIRING_UNKNOWN_DELAY;

    slotEndIsNext = TRUE;
    call Timer.startOneShotAt(firedAt, call Slots.plan(own, moved, mayClash));
    call Slots.open();
  }

  void awaitFiring() {
    slotEndIsNext = FALSE;
    call Timer.startOneShotAt(firedAt, interval);
  }

  /* Takes in the neighbours that `msg` lists relative to its sender's firing, at phase `fired`. */
  void learnList(firing_msg_t* msg, uint16_t fired) {
    uint8_t i, count = msg->count, total = msg->total;
    uint32_t listsPerRotation = count > 0 ? (total + count - 1) / count : 0;
    uint32_t lifetime = listsPerRotation * (settings.beta + 1) * patience() + 1;
    bool hasUs = FALSE;

    if (lifetime > 0xFFFFU)
      lifetime = 0xFFFFU;
    for (i = 0; i < count; i++) {
      mdwarf_neighbour_t* entry;
      if (msg->entries[i].id == TOS_NODE_ID) {
        hasUs = TRUE;
      } else if ((entry = call Table.admit(msg->entries[i].id, FALSE)) == NULL) {
        ignoredCounts[MDWARF_TABLE_FULL]++;
      } else {
        if (entry->reportedFor < lifetime)
          entry->reportedFor = lifetime;
        if (entry->heardFor == 0)
          entry->phase = fired + msg->entries[i].phase;
      }
    }
    listed = listed || hasUs;
    leftOut = leftOut || (!hasUs && count == total);
  }

  void ignore(mdwarf_reason_t reason) {
    ignoredCounts[reason]++;
    if (reason == MDWARF_OTHER_PERIOD || reason == MDWARF_OWN_ID)
      heardStranger = TRUE;
    signal Desync.ignored(reason);
  }

  void learn(firing_msg_t* msg, uint8_t length) {
    uint32_t now = ticksNow();
    uint16_t fired = phaseAt(now - USUAL_DELAY - length);
    uint8_t heardFor = patience() + 1; /* the firing that ends this period counts too */
    mdwarf_neighbour_t* entry = call Table.admit(msg->sender, TRUE);

    if (entry == NULL) {
      ignore(MDWARF_TABLE_FULL);
    } else if (entry->heardFor == heardFor && entry->seq == msg->seq) {
      ignore(MDWARF_REPEAT);
    } else {
      if (settings.algorithm == MDWARF_PLUS)
        fired = call PlusRule.track(entry, msg, phaseAt(now), fired);
      else
        entry->phase = fired;
      entry->seq = msg->seq;
      entry->heardFor = heardFor;
      learnList(msg, fired);
    }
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
    listed = leftOut = heardStranger = packetIsCurrent = FALSE;
    lastDelay = FIRING_UNKNOWN_DELAY;
    memset(ignoredCounts, 0, sizeof ignoredCounts);
    call Circle.setPeriod(settings.period);
    call Table.clear();
    call PlusRule.reset(TOS_NODE_ID);
    call Slots.reset(settings.guard);

    firedAt = call Timer.getNow();
    origin = ticksAt(firedAt);
    interval = settings.period;
    awaitFiring();
    return SUCCESS;
  }

  command void Desync.stop() {
    running = FALSE;
    call Timer.stop();
    call Slots.close();
  }

  command uint8_t Desync.neighbours() {
    return call Table.size();
  }

  command uint32_t Desync.ignoredCount(mdwarf_reason_t reason) {
    return reason < MDWARF_REASONS ? ignoredCounts[reason] : 0;
  }

  event void Timer.fired() {
    if (slotEndIsNext) {
      awaitFiring();
      call Slots.close();
    } else {
      fire();
    }
  }

  event void AMSend.sendDone(message_t* sent, error_t error) {
    uint32_t delay = ticksNow() - SEND_DONE_LAG - ticksAt(firedAt);
    if (packetIsCurrent && error == SUCCESS && delay < FIRING_UNKNOWN_DELAY)
      lastDelay = delay;
    radioBusy = packetIsCurrent = FALSE;
  }

  event message_t* Receive.receive(message_t* buffer, void* payload, uint8_t length) {
    firing_msg_t* msg = payload;
    if (!running)
      return buffer;
    if (!firing_is_valid(msg, length))
      ignore(MDWARF_MALFORMED);
    else if (msg->period != settings.period)
      ignore(MDWARF_OTHER_PERIOD);
    else if (msg->sender == TOS_NODE_ID)
      ignore(MDWARF_OWN_ID);
    else
      learn(msg, length);
    return buffer;
  }

  default event void Desync.ignored(mdwarf_reason_t reason) {}
}
