module MannersP {
  uses {
    interface Boot;
    interface Timer<TMilli>;
    interface SplitControl as RadioControl;
    interface AMSend as Send;
    interface AMSend as OtherSend;
    interface AMSend as AnySend[am_id_t id];
    interface PacketAcknowledgements as Acks;
    interface PacketLink;
    interface Receive;
  }
}
implementation {
  message_t first, second;
  uint8_t step;

  const char* nameOf(error_t error) {
    const char* names[] = {
      [SUCCESS] = "SUCCESS", [FAIL] = "FAIL", [ESIZE] = "ESIZE", [ECANCEL] = "ECANCEL", [EOFF] = "EOFF",
      [EBUSY] = "EBUSY", [EINVAL] = "EINVAL", [EALREADY] = "EALREADY",
    };
    return names[error];
  }

  void say(const char* what, error_t error) {
    dbg("Test", "%s: %s\n", what, nameOf(error));
  }

  error_t send(am_addr_t dest, char letter) {
    *(char*)call Send.getPayload(&first, 1) = letter;
    return call Send.send(dest, &first, 1);
  }

  event void Boot.booted() {
    if (TOS_NODE_ID == 1) {
      say("while off", send(0, 'x'));
      call Timer.startPeriodic(70 * 1024UL);
    }
    call RadioControl.start();
  }

  event void Timer.fired() {
    switch (step++) {
      case 0:
        say("started again", call RadioControl.start());
        say("too long", call Send.send(0, &first, TOSH_DATA_LENGTH + 1));
        send(0, 'a');
        say("a second buffer", call Send.send(0, &second, 1));
        say("another sender", call OtherSend.send(0, &second, 1));
        say("cancel", call OtherSend.cancel(&second));
        break;
      case 1:
        call Acks.requestAck(&first);
        send(AM_BROADCAST_ADDR, 'b');
        break;
      case 2: /* The request stays in the buffer, and the same payload is no repeat. */
      case 3:
        send(0, 'c');
        break;
      case 4:
        send(9, 'd');
        break;
      case 5:
        call PacketLink.setRetries(&first, 6);
        send(9, 'e');
        break;
      case 6:
        send(0, 'f');
        break;
      case 7:
        *(char*)call Send.getPayload(&second, 1) = 'g';
        call AnySend.send[9](0, &second, 1);
        break;
      case 8:
        say("a reserved type", call AnySend.send[0xD0](0, &second, 1));
        send(0, 'h');
        call RadioControl.stop();
        break;
    }
  }

  event void Send.sendDone(message_t* msg, error_t error) {
    dbg("Test", "%c: %s, acked %u, tries %u\n", *(char*)call Send.getPayload(msg, 1), nameOf(error), call Acks.wasAcked(msg),
        call PacketLink.getRetries(msg));
  }

  event void OtherSend.sendDone(message_t* msg, error_t error) {
    say("the other", error);
  }

  event void AnySend.sendDone[am_id_t id](message_t* msg, error_t error) {
    if (id == 9)
      say("type 9", error);
  }

  event void RadioControl.startDone(error_t error) {}

  event void RadioControl.stopDone(error_t error) {
    say("stopped", error);
  }

  event message_t* Receive.receive(message_t* msg, void* payload, uint8_t length) {
    dbg("Got", "%c\n", *(char*)payload);
    return msg;
  }
}
