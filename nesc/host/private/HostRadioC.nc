/** The radio, by a name that nesc/slots leaves as it is. */
configuration HostRadioC {
  provides {
    interface SplitControl;
    interface AMSend[am_id_t type];
    interface Receive[am_id_t type];
    interface Receive as Snoop[am_id_t type];
    interface Packet;
    interface AMPacket;
    interface PacketAcknowledgements;
  }
}
implementation {
  components new HostPortC(HOST_RADIO) as Port, HostRetryP, HostRadioP;
  components HostMainP, ActiveMessageAddressC, new HostDeadlineC();

  SplitControl = Port;
  AMSend = Port;
  Receive = Port.Receive;
  Snoop = Port.Snoop;
  Packet = Port;
  AMPacket = Port;
  PacketAcknowledgements = Port;

  Port.Medium -> HostRetryP;
  HostRetryP.Lower -> HostRadioP;
  HostRetryP.Pause -> HostDeadlineC;
  HostRadioP.Transceiver -> HostMainP;
  HostRadioP.Own -> ActiveMessageAddressC;
}
