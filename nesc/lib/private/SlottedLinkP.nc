#include "SlottedPrivate.h"

/** Joins the firings, the queue, the turn and sleep. Whatever happens, one task then decides what to do next. */
module SlottedLinkP {
  provides interface SlottedArrivals as Arrivals;
  uses {
    interface Desync;
    interface Firings;
    interface FiringEvents;
    interface NeighbourTable as Table;
    interface SlottedQueue as Queue;
    interface SlottedTurn as Turn;
    interface SlottedSleep as Sleep;
    interface RecentStreams<slotted_heard_t> as Heard;
    interface RadioPower;
    interface SplitControl as RadioControl;
    interface Timer<TMilli>;
    interface AMSend as SubSend[uint8_t client];
    interface AMSend as ControlSend;
    interface Receive as ControlReceive;
    interface Packet;
    interface AMPacket;
    interface PacketAcknowledgements as Acks;
  }
}
implementation {
  enum { NOTHING, TRY, KNOCK };
  /* After this many failed tries a frame's addressee is knocked at, since it may not wake for this mote. */
  enum { DEAF_AFTER = 8 };

  uint8_t sending = NOTHING;
  bool awake = TRUE, hasBegun;
  message_t control;

  task void advance();

  void linger(bool comesBetween) {
    if (SLOTTED_SLEEPS) {
      call Sleep.linger(comesBetween);
      post advance();
    }
  }

  void setAwake(bool on) {
    awake = on;
    call RadioPower.need(on);
  }

  void sendDone(message_t* msg, error_t error) {
    bool wasTry = sending == TRY;
    sending = NOTHING;
    linger(TRUE);
    post advance();
    if (wasTry) {
      bool wasAcked = error == SUCCESS && call Acks.wasAcked(msg);
      bool succeeded = wasAcked || (error == SUCCESS && !(call Queue.oldest())->wantsAck);
      call Turn.tried(succeeded);
      call Queue.endTry(succeeded, wasAcked);
    }
  }

  void askForAck(message_t* msg, bool wantsAck) {
    if (wantsAck)
      call Acks.requestAck(msg);
    else
      call Acks.noAck(msg);
  }

  void sendControl(am_addr_t dest, uint8_t kind, am_id_t type, bool waives) {
    slotted_waiver_msg_t* payload = call ControlSend.getPayload(&control, sizeof *payload);
    payload->control.kind = kind;
    payload->control.am_type = type;
    payload->flags = SLOTTED_WAIVES;
    askForAck(&control, kind != SLOTTED_KNOCK);
    if (call ControlSend.send(dest, &control, waives ? sizeof *payload : sizeof payload->control) != SUCCESS)
      sendDone(&control, FAIL);
  }

  /* Returns whether the turn allowed it. */
  bool tryOldest() {
    slotted_frame_t* frame = call Queue.oldest();
    am_addr_t dest;
    uint8_t length;
    bool needsPreface;

    if (frame == NULL || !awake)
      return FALSE;
    dest = call AMPacket.destination(frame->msg);
    length = call Packet.payloadLength(frame->msg);
    needsPreface = call Queue.needsPreface();
    if (!call Turn.admit(dest, length, frame->wantsAck, frame->wantsAck || needsPreface))
      return FALSE;

    sending = TRY;
    call Queue.beginTry();
    if (needsPreface) {
      sendControl(dest, SLOTTED_SEPARATOR, call AMPacket.type(frame->msg), !frame->wantsAck);
    } else {
      askForAck(frame->msg, frame->wantsAck);
      if (call SubSend.send[frame->client](dest, frame->msg, length) != SUCCESS)
        sendDone(frame->msg, FAIL);
    }
    return TRUE;
  }

  void planSleep() {
    uint32_t millis = call Timer.getNow(), now = millis * MDWARF_TICKS_PER_MILLI;
    int32_t wait;
    setAwake(call Sleep.plan(now, &wait));
    if (wait < (int32_t)(call Firings.next() - now))
      call Timer.startOneShotAt(millis, (wait + MDWARF_TICKS_PER_MILLI - 1) / MDWARF_TICKS_PER_MILLI);
  }

  task void advance() {
    am_addr_t dest;

    if (sending != NOTHING)
      return;
    if (call Queue.dropCancelled()) {
      post advance();
      return;
    }
    if (SLOTTED_SLEEPS)
      call Timer.stop();
    /* A firing comes first, and is followed by another look. */
    if (!call Firings.areRunning() || call Firings.isSending() || (int32_t)(call Firings.next() - call Firings.now()) <= 0)
      return;
    if (tryOldest() || !SLOTTED_SLEEPS)
      return;

    call Turn.close();
    if (call Sleep.takeKnock(&dest) && awake) {
      sending = KNOCK;
      sendControl(dest, SLOTTED_KNOCK, 0, FALSE);
    } else {
      planSleep();
    }
  }

  /* It is a task so that an application which starts Desync itself, with its own settings, comes first. */
  task void begin() {
    call Desync.start(mdwarf_default_settings());
  }

  event void RadioControl.startDone(error_t error) {
    if (error == SUCCESS && !hasBegun)
      post begin();
  }

  event void FiringEvents.started() {
    hasBegun = TRUE;
    call Turn.reset();
    call Sleep.reset();
    post advance();
  }

  event void FiringEvents.stopped() {
    setAwake(TRUE);
  }

  event void FiringEvents.fired() {
    slotted_frame_t* frame = call Queue.oldest();
    call Turn.open(frame != NULL);
    if (SLOTTED_SLEEPS)
      call Sleep.fired(call Queue.failures() >= DEAF_AFTER, frame != NULL ? call AMPacket.destination(frame->msg) : 0);
    post advance();
  }

  event void FiringEvents.sent() {
    linger(TRUE);
    post advance();
  }

  event void FiringEvents.heard(message_t* msg, bool counted) {
    linger(call AMPacket.destination(msg) != AM_BROADCAST_ADDR);
    if (SLOTTED_SLEEPS && counted)
      call Sleep.heard(call AMPacket.source(msg));
  }

  event message_t* ControlReceive.receive(message_t* msg, void* payload, uint8_t length) {
    slotted_waiver_msg_t* received = payload;
    bool waives = length >= sizeof *received && (received->flags & SLOTTED_WAIVES);
    linger(call AMPacket.destination(msg) != AM_BROADCAST_ADDR);
    if (length < sizeof received->control)
      return msg;
    if (received->control.kind == SLOTTED_SEPARATOR)
      (call Heard.touch(call AMPacket.source(msg), received->control.am_type))->kind =
          waives ? SLOTTED_HEARD_WAIVER : SLOTTED_HEARD_SEPARATOR;
    else if (received->control.kind == SLOTTED_KNOCK)
      call Sleep.search();
    return msg;
  }

  command bool Arrivals.admit(message_t* msg, void* payload, uint8_t length) {
    am_addr_t source = call AMPacket.source(msg);
    bool isRepeat, isUnicast = call AMPacket.destination(msg) != AM_BROADCAST_ADDR;
    slotted_heard_t* last = call Heard.get(source, call AMPacket.type(msg));
    uint8_t kind = last != NULL ? last->kind : SLOTTED_HEARD_SEPARATOR;
    uint16_t fingerprint;

    linger(isUnicast);
    /* A sender with neither a slot nor separators, such as a BaseStation, may well mean to say the same thing twice. */
    if (!isUnicast || (last == NULL && !call Table.contains(source)))
      return TRUE;
    last = call Heard.touch(source, call AMPacket.type(msg));
    if (kind == SLOTTED_HEARD_WAIVER)
      return TRUE;
    fingerprint = slotted_fingerprint(payload, length);
    isRepeat = kind == SLOTTED_HEARD_FRAME && last->fingerprint == fingerprint;
    last->kind = SLOTTED_HEARD_FRAME;
    last->fingerprint = fingerprint;
    return !isRepeat;
  }

  event void SubSend.sendDone[uint8_t client](message_t* msg, error_t error) {
    sendDone(msg, error);
  }

  event void ControlSend.sendDone(message_t* msg, error_t error) {
    sendDone(msg, error);
  }

  event void Queue.changed() {
    post advance();
  }

  event void Timer.fired() {
    post advance();
  }

  event void RadioControl.stopDone(error_t error) {}
  event void Desync.ignored(mdwarf_reason_t reason) {}

  default command error_t SubSend.send[uint8_t client](am_addr_t dest, message_t* msg, uint8_t length) {
    return FAIL;
  }
}
