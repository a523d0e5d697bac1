/** ActiveMessageC, and the controls of the radio that MicaZ and TelosB have. */
configuration CC2420ActiveMessageC {
  provides {
    interface CC2420Packet;
    interface LinkPacketMetadata;
    interface RadioBackoff[am_id_t type];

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
  components ActiveMessageC as Radio, HostRadioP, HostSignalP;

  CC2420Packet = HostSignalP;
  LinkPacketMetadata = HostSignalP;
  RadioBackoff = HostRadioP;

  SplitControl = Radio;
  AMSend = Radio;
  Receive = Radio.Receive;
  Snoop = Radio.Snoop;
  Packet = Radio;
  AMPacket = Radio;
  PacketAcknowledgements = Radio;
  PacketLink = Radio;
  LowPowerListening = Radio;
}
