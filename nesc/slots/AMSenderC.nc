#include "Slots.h"

/** Sends one message at a time, in the mote's slot. */
generic configuration AMSenderC(am_id_t id) {
  provides {
    interface AMSend;
    interface Packet;
    interface AMPacket;
    interface PacketAcknowledgements as Acks;
  }
}
implementation {
  components SlotsC, BareRadioC;

  AMSend = SlotsC.AMSend[id, unique(UQ_SLOTTED_STOCK_SENDER)];
  Packet = BareRadioC;
  AMPacket = BareRadioC;
  Acks = BareRadioC;
}
