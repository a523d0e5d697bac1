/** AMSenderC without low-power listening, which is the same here. */
generic configuration DirectAMSenderC(am_id_t type) {
  provides {
    interface AMSend;
    interface Packet;
    interface AMPacket;
    interface PacketAcknowledgements as Acks;
  }
}
implementation {
  components HostRadioQueueC, ActiveMessageC;

  AMSend = HostRadioQueueC.AMSend[type, unique("HostRadioSender")];
  Packet = ActiveMessageC;
  AMPacket = ActiveMessageC;
  Acks = ActiveMessageC;
}
