#include "AM.h"

/** Receives one of the link layer's own AM types. nesc/slots has another. */
generic configuration BareReceiverC(am_id_t id) {
  provides interface Receive;
}
implementation {
  components new AMReceiverC(id);
  Receive = AMReceiverC;
}
