/** The radio. Snoop gets the messages that are addressed to other nodes. */
configuration ActiveMessageC {
  provides {
    interface SplitControl;
    interface AMSend[am_id_t type];
    interface Receive[am_id_t type];
    interface Receive as Snoop[am_id_t type];
    interface Packet;
    interface AMPacket;
    interface PacketAcknowledgements;
    interface PacketLink;
    interface LowPowerListening;
  }
}
implementation {
  components HostRadioC as Port, HostRadioOptionsC;

  SplitControl = Port;
  AMSend = Port;
  Receive = Port.Receive;
  Snoop = Port.Snoop;
  Packet = Port;
  AMPacket = Port;
  PacketAcknowledgements = Port;
  PacketLink = HostRadioOptionsC;
  LowPowerListening = HostRadioOptionsC;
}
