module PromiseAppP {
  uses {
    interface Boot;
    interface HostProbe as Probe;
    interface Pool<message_t>;
    interface SplitControl as SerialControl;
    interface Receive as SerialReceive[am_id_t type];
    interface SplitControl as RadioControl;
    interface SlottedClient as Client[am_id_t type];
    interface AMPacket;
    interface PacketAcknowledgements as Acks;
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
    am_addr_t dest = call AMPacket.destination(received), tries = call AMPacket.source(received);
    *msg = *received;
    call Client.push[type](msg, dest, tries > 0 && dest != AM_BROADCAST_ADDR, tries > 0 ? tries : SLOTTED_MOST_TRIES);
    return received;
  }

  event void Client.finished[am_id_t type](message_t* msg, error_t error, uint8_t failures) {
    uint8_t news[2] = {PROBE_FINISHED, PROBE_GIVEN_UP};
    if (error == SUCCESS)
      news[1] = call Acks.wasAcked(msg) ? PROBE_ACKED : PROBE_SENT;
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
}
