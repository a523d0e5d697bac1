/** Node 0 sends node 1 numbered messages with PacketLink, and then tries the radio's other controls. */
configuration RetriesAppC {}
implementation {
  components RetriesP, MainC, CC2420ActiveMessageC as Radio, LocalTime32khzC;
  components new AMSenderC(1), new AMReceiverC(1);

  RetriesP.Boot -> MainC;
  RetriesP.Radio -> Radio;
  RetriesP.AMSend -> AMSenderC;
  RetriesP.Receive -> AMReceiverC;
  RetriesP.PacketLink -> Radio;
  RetriesP.Listening -> Radio;
  RetriesP.CC2420Packet -> Radio;
  RetriesP.Backoff -> Radio.RadioBackoff[1];
  RetriesP.Ticks -> LocalTime32khzC;
}
