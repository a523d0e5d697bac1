#include "Slots.h"

/** Gets the messages for other nodes that come while the radio is on. It is counted, for a warning. */
generic configuration AMSnooperC(am_id_t id) {
  provides {
    interface Receive;
    interface Packet;
    interface AMPacket;
  }
}
implementation {
  enum { SLOTS_COUNTED = unique(UQ_SLOTS_SNOOPER) };
  components ActiveMessageC as Radio;

  Receive = Radio.Snoop[id];
  Packet = Radio;
  AMPacket = Radio;
}
