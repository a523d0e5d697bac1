#include "Slots.h"

generic configuration AMSnoopingReceiverC(am_id_t id) {
  provides {
    interface Receive;
    interface Packet;
    interface AMPacket;
  }
}
implementation {
  components new AMReceiverC(id), new AMSnooperC(id);

  Receive = AMReceiverC;
  Receive = AMSnooperC;
  Packet = AMReceiverC;
  AMPacket = AMReceiverC;
}
