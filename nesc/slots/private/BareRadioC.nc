#include "Slots.h"

/** The radio under the slots. On a mote it wires the CC2420's stack, whose own CC2420ActiveMessageC is replaced. */
configuration BareRadioC {
  provides {
    interface RadioBackoff[am_id_t id];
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
#ifdef MDWARF_HOST
  components HostRadioC as Messages, HostRadioC as Stack, HostRadioOptionsC as Options, HostRadioP as Backoff;
#else
  components CC2420ActiveMessageP as Messages, CC2420ActiveMessageP as Backoff;
  components CC2420RadioC as Stack, CC2420RadioC as Options;
  components ActiveMessageAddressC, CC2420ControlC, CC2420CsmaC, CC2420PacketC, LedsC;

  Messages.SubSend -> Stack.ActiveSend;
  Messages.SubReceive -> Stack.ActiveReceive;
  Messages.RadioResource -> Stack.Resource[unique(RADIO_SEND_RESOURCE)];
  Messages.SubBackoff -> CC2420CsmaC;
  Messages.CC2420Config -> CC2420ControlC;
  Messages.CC2420Packet -> CC2420PacketC;
  Messages.CC2420PacketBody -> CC2420PacketC;
  Messages.ActiveMessageAddress -> ActiveMessageAddressC;
  Messages.Leds -> LedsC;
#endif

  RadioBackoff = Backoff;
  SplitControl = Stack;
  AMSend = Messages;
  Receive = Messages.Receive;
  Snoop = Messages.Snoop;
  Packet = Messages;
  AMPacket = Messages;
  PacketAcknowledgements = Stack;
  PacketLink = Options;
  LowPowerListening = Options;
}
