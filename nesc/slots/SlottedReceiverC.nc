#include "Slots.h"

/** Here AMReceiverC drops the repeats already. */
generic configuration SlottedReceiverC(am_id_t id) {
  provides {
    interface Receive;
    interface Packet;
    interface AMPacket;
  }
}
implementation {
  components new AMReceiverC(id) as Receiver;

  Receive = Receiver;
  Packet = Receiver;
  AMPacket = Receiver;
}
