#include "Slots.h"

/** The radio, on the slots. The application starts and stops it, and is not told of each switch in between. */
configuration ActiveMessageC {
  provides {
    interface SplitControl;
    interface AMSend[am_id_t id];
    interface Receive[am_id_t id];
    interface Receive as Snoop[am_id_t id];
    interface Packet;
    interface AMPacket;
    interface PacketAcknowledgements;
    interface PacketLink;
    interface LowPowerListening;
#ifndef MDWARF_HOST
    interface PacketTimeStamp<T32khz, uint32_t> as PacketTimeStamp32khz;
    interface PacketTimeStamp<TMilli, uint32_t> as PacketTimeStampMilli;
#endif
  }
}
implementation {
  components SlotsC, BareRadioC;

  SplitControl = SlotsC;
  AMSend = SlotsC.SharedSend;
  Receive = SlotsC.Receive;
  Snoop = SlotsC.Snoop;
  Packet = BareRadioC;
  AMPacket = BareRadioC;
  PacketAcknowledgements = BareRadioC;
  PacketLink = BareRadioC;
  LowPowerListening = BareRadioC;

#ifndef MDWARF_HOST
  components CC2420PacketC;
  PacketTimeStamp32khz = CC2420PacketC;
  PacketTimeStampMilli = CC2420PacketC;
#endif
}
