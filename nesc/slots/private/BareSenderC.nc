#include "Slots.h"

generic configuration BareSenderC(am_id_t id) {
  provides {
    interface AMSend;
    interface Packet;
    interface AMPacket;
    interface PacketAcknowledgements as Acks;
  }
}
implementation {
  components SlotsC, BareRadioC as Radio;

  AMSend = SlotsC.BareSend[id];
  Packet = Radio;
  AMPacket = Radio;
  Acks = Radio;
}
