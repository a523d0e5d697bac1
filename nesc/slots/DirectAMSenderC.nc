#include "Slots.h"

/** AMSenderC without low-power listening, which is the same here. */
generic configuration DirectAMSenderC(am_id_t id) {
  provides {
    interface AMSend;
    interface Packet;
    interface AMPacket;
    interface PacketAcknowledgements as Acks;
  }
}
implementation {
  components new AMSenderC(id) as Sender;

  AMSend = Sender;
  Packet = Sender;
  AMPacket = Sender;
  Acks = Sender;
}
