#include "Slots.h"

/** Parts the link layer's own messages from the application's, and drops the repeats among those. */
module SlotsReceiveP {
  provides {
    interface Receive[am_id_t id];
    interface Receive as Snoop[am_id_t id];
    interface Receive as BareReceive[am_id_t id];
  }
  uses {
    interface Receive as SubReceive[am_id_t id];
    interface Receive as SubSnoop[am_id_t id];
    interface SplitControl as SubControl;
    interface SlottedArrivals as Arrivals;
    interface Desync;
  }
}
implementation {
  bool isHeeded; /* an application has a handler for what was snooped */

  void warnOfSnooping() {
    if (SLOTTED_SLEEPS)
      slots_warn("the application snoops, and a radio that sleeps overhears little of what is sent to other nodes");
  }

  event message_t* SubReceive.receive[am_id_t id](message_t* msg, void* payload, uint8_t length) {
    if (slots_is_reserved(id))
      return signal BareReceive.receive[id](msg, payload, length);
    return call Arrivals.admit(msg, payload, length) ? signal Receive.receive[id](msg, payload, length) : msg;
  }

  event message_t* SubSnoop.receive[am_id_t id](message_t* msg, void* payload, uint8_t length) {
    if (slots_is_reserved(id))
      return msg;
    isHeeded = TRUE;
    msg = signal Snoop.receive[id](msg, payload, length);
    if (isHeeded)
      warnOfSnooping();
    return msg;
  }

  event void SubControl.startDone(error_t error) {
    if (uniqueCount(UQ_SLOTS_SNOOPER) > 0)
      warnOfSnooping();
  }

  event void Desync.ignored(mdwarf_reason_t reason) {
    if (reason == MDWARF_TABLE_FULL)
      slots_warn("a mote has over %u nodes within two hops, so slots overlap: raise MDWARF_CAPACITY", MDWARF_CAPACITY);
  }

  event void SubControl.stopDone(error_t error) {}

  default event message_t* Receive.receive[am_id_t id](message_t* msg, void* payload, uint8_t length) { return msg; }
  default event message_t* BareReceive.receive[am_id_t id](message_t* msg, void* payload, uint8_t length) { return msg; }

  default event message_t* Snoop.receive[am_id_t id](message_t* msg, void* payload, uint8_t length) {
    isHeeded = FALSE;
    return msg;
  }
}
