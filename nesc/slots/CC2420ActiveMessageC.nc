#include "Slots.h"

/** ActiveMessageC, and the controls of the CC2420. */
configuration CC2420ActiveMessageC {
  provides {
    interface CC2420Packet;
    interface LinkPacketMetadata;
    interface RadioBackoff[am_id_t id];
#ifndef MDWARF_HOST
    interface SendNotifier[am_id_t id];
#endif

    interface SplitControl;
    interface AMSend[am_id_t id];
    interface Receive[am_id_t id];
    interface Receive as Snoop[am_id_t id];
    interface Packet;
    interface AMPacket;
    interface PacketAcknowledgements;
    interface PacketLink;
    interface LowPowerListening;
  }
}
implementation {
  components ActiveMessageC as Slotted, CC2420PacketC, SlotsC;

  CC2420Packet = CC2420PacketC;
  LinkPacketMetadata = CC2420PacketC;
  RadioBackoff = SlotsC;
#ifndef MDWARF_HOST
  components CC2420ActiveMessageP;
  SendNotifier = CC2420ActiveMessageP;
#endif

  SplitControl = Slotted;
  AMSend = Slotted;
  Receive = Slotted.Receive;
  Snoop = Slotted.Snoop;
  Packet = Slotted;
  AMPacket = Slotted;
  PacketAcknowledgements = Slotted;
  PacketLink = Slotted;
  LowPowerListening = Slotted;
}
