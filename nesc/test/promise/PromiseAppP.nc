module PromiseAppP {
  uses {
    interface Boot;
    interface HostProbe as Probe;
    interface Pool<message_t>;
    interface SplitControl as SerialControl;
    interface Receive as SerialReceive[am_id_t type];
    interface AMPacket as SerialPacket;
    interface SplitControl as RadioControl;
    interface AMSend[am_id_t type];
    interface PacketAcknowledgements as Acks[am_id_t type];
    interface Receive;
  }
}
implementation {
  event void Boot.booted() {
    call SerialControl.start();
    call RadioControl.start();
  }

  /* The test never overfills the queue. */
  event message_t* SerialReceive.receive[am_id_t type](message_t* received, void* payload, uint8_t length) {
    message_t* msg = call Pool.get();
    memcpy(msg->data, payload, length);
    if (call SerialPacket.source(received) == 0)
      call Acks.noAck[type](msg);
    else
      call Acks.requestAck[type](msg);
    call AMSend.send[type](call SerialPacket.destination(received), msg, length);
    return received;
  }

  event void AMSend.sendDone[am_id_t type](message_t* msg, error_t error) {
    uint8_t news[2] = {PROBE_FINISHED, PROBE_GIVEN_UP};
    if (error == SUCCESS)
      news[1] = call Acks.wasAcked[type](msg) ? PROBE_ACKED : PROBE_SENT;
    call Pool.put(msg);
    call Probe.tell(news, sizeof news);
  }

  event message_t* Receive.receive(message_t* msg, void* payload, uint8_t length) {
    uint8_t news = PROBE_DELIVERED;
    call Probe.tell(&news, sizeof news);
    return msg;
  }

  event void Probe.asked(const uint8_t* question, uint8_t length) {}
  event void SerialControl.startDone(error_t error) {}
  event void SerialControl.stopDone(error_t error) {}
  event void RadioControl.startDone(error_t error) {}
  event void RadioControl.stopDone(error_t error) {}

  default command error_t AMSend.send[am_id_t type](am_addr_t dest, message_t* msg, uint8_t length) { return FAIL; }
  default async command error_t Acks.noAck[am_id_t type](message_t* msg) { return FAIL; }
  default async command error_t Acks.requestAck[am_id_t type](message_t* msg) { return FAIL; }
  default async command bool Acks.wasAcked[am_id_t type](message_t* msg) { return FALSE; }
}
