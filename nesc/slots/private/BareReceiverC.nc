#include "Slots.h"

generic configuration BareReceiverC(am_id_t id) {
  provides interface Receive;
}
implementation {
  components SlotsC;
  Receive = SlotsC.BareReceive[id];
}
