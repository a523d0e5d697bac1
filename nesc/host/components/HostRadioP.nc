/** Hands frames to the simulator at once. It sends them in order, and each sender has at most one under way. */
module HostRadioP {
  provides {
    interface HostRadio;
    interface SplitControl;
    interface AMSend[am_id_t type, uint8_t sender];
    interface Receive[am_id_t type];
  }
  uses interface HostOutput as Output;
}
implementation {
  enum { SENDERS = uniqueCount("HostSender"), GROUP = 0x22 };

  typedef struct {
    message_t* buffer;
    am_id_t type;
    uint8_t sender;
  } outgoing_t;

  outgoing_t outgoing[SENDERS];
  uint8_t underWay;
  bool on;
  message_t firstBuffer;
  message_t* receiveBuffer = &firstBuffer;

  task void started() {
    on = TRUE;
    signal SplitControl.startDone(SUCCESS);
  }

  task void stopped() {
    on = FALSE;
    signal SplitControl.stopDone(SUCCESS);
  }

  command error_t SplitControl.start() { return on ? EALREADY : post started(); }
  command error_t SplitControl.stop() { return on ? post stopped() : EALREADY; }

  command uint8_t AMSend.maxPayloadLength[am_id_t type, uint8_t sender]() {
    return host_settings.maxPayload;
  }

  command void* AMSend.getPayload[am_id_t type, uint8_t sender](message_t* buffer, uint8_t length) {
    return length <= host_settings.maxPayload ? buffer->data : NULL;
  }

  command error_t AMSend.send[am_id_t type, uint8_t sender](am_addr_t dest, message_t* buffer, uint8_t length) {
    outgoing_t frame = {buffer, type, sender};
    uint8_t i;

    if (!on)
      return EOFF;
    if (length > host_settings.maxPayload)
      return ESIZE;
    for (i = 0; i < underWay; i++)
      if (outgoing[i].sender == sender)
        return EBUSY;
    outgoing[underWay++] = frame;

    call Output.begin("send");
    printf(" %u %u ", dest, type);
    for (i = 0; i < length; i++)
      printf("%02x", buffer->data[i]);
    putchar('\n');
    return SUCCESS;
  }

  command void HostRadio.sent() {
    if (underWay > 0) {
      outgoing_t frame = outgoing[0];
      memmove(outgoing, outgoing + 1, --underWay * sizeof frame);
      signal AMSend.sendDone[frame.type, frame.sender](frame.buffer, SUCCESS);
    }
  }

  command void HostRadio.deliver(am_addr_t dest, uint8_t group, am_id_t type, uint8_t* payload, uint8_t length) {
    if (on && group == GROUP && (dest == AM_BROADCAST_ADDR || dest == TOS_NODE_ID) &&
        length <= host_settings.maxPayload) {
      /* At the very end of the buffer, so that a sanitizer sees any read past the payload. */
      void* copy = memcpy((uint8_t*)(receiveBuffer + 1) - length, payload, length);
      receiveBuffer = signal Receive.receive[type](receiveBuffer, copy, length);
    }
  }

  default event void AMSend.sendDone[am_id_t type, uint8_t sender](message_t* buffer, error_t result) {}

  default event message_t* Receive.receive[am_id_t type](message_t* buffer, void* payload, uint8_t length) {
    return buffer;
  }

  default event void SplitControl.startDone(error_t result) {}
  default event void SplitControl.stopDone(error_t result) {}
}
