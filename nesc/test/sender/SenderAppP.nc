module SenderAppP {
  uses {
    interface Boot;
    interface SplitControl as RadioControl;
    interface AMSend;
    interface PacketAcknowledgements as Acks;
    interface Receive;
  }
}
implementation {
  enum { BUFFERS = 9 };

  message_t buffers[BUFFERS];
  bool restarted;

  const char* nameOf(error_t error) {
    const char* names[] = {
      [SUCCESS] = "SUCCESS", [FAIL] = "FAIL", [ESIZE] = "ESIZE", [ECANCEL] = "ECANCEL", [EBUSY] = "EBUSY",
      [EALREADY] = "EALREADY", [ENOMEM] = "ENOMEM", [ENOACK] = "ENOACK",
    };
    return names[error];
  }

  error_t send(uint8_t index, am_addr_t dest) {
    *(uint8_t*)call AMSend.getPayload(&buffers[index], 1) = index;
    return call AMSend.send(dest, &buffers[index], 1);
  }

  event void Boot.booted() {
    call RadioControl.start();
  }

  event void RadioControl.startDone(error_t error) {
    uint8_t i;
    if (TOS_NODE_ID != 1)
      return;
    dbg("Test", "started: %s, and again %s\n", nameOf(error), nameOf(call RadioControl.start()));
    if (restarted) {
      send(8, 0);
      return;
    }
    dbg("Test", "too long: %s\n", nameOf(call AMSend.send(0, buffers, TOSH_DATA_LENGTH + 1)));
    for (i = 0; i < BUFFERS - 1; i++) {
      if (i == 6)
        call Acks.noAck(&buffers[i]);
      send(i, i == 1 || i == 6 ? 9 : 0);
    }
    call Acks.requestAck(&buffers[8]);
    dbg("Test", "twice: %s\n", nameOf(send(0, 9)));
    dbg("Test", "full: %s\n", nameOf(send(8, 0)));
    for (i = 3; i < 6; i++)
      call AMSend.cancel(&buffers[i]);
    dbg("Test", "cancel a stranger: %s\n", nameOf(call AMSend.cancel(&buffers[8])));
  }

  event void AMSend.sendDone(message_t* msg, error_t error) {
    dbg("Test", "%u: %s%s\n", (unsigned)(msg - buffers), nameOf(error), call Acks.wasAcked(msg) ? ", acked" : "");
    if (msg == &buffers[6])
      call RadioControl.stop();
  }

  event void RadioControl.stopDone(error_t error) {
    dbg("Test", "stopped: %s\n", nameOf(error));
    restarted = TRUE;
    call RadioControl.start();
  }

  event message_t* Receive.receive(message_t* msg, void* payload, uint8_t length) {
    dbg("Test", "got %u in %u byte\n", *(uint8_t*)payload, length);
    return msg;
  }
}
