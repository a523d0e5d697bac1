#include "AM.h"

/** Sends at once, and not in a slot. nesc/slots has another, since its AMSenderC is slotted. */
generic configuration BareSenderC(am_id_t id) {
  provides {
    interface AMSend;
    interface Packet;
    interface AMPacket;
    interface PacketAcknowledgements as Acks;
  }
}
implementation {
  components new AMSenderC(id) as Stock;

  AMSend = Stock;
  Packet = Stock;
  AMPacket = Stock;
  Acks = Stock;
}
