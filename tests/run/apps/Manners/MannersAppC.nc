/** Tries TinyOS's radio components on node 1, and prints their answers. Node 0 receives, and there is no node 9. */
configuration MannersAppC {}
implementation {
  components MannersP as App, MainC, ActiveMessageC, CC2420ActiveMessageC, new TimerMilliC();
  components new AMSenderC(7), new DirectAMSenderC(8), new AMSnoopingReceiverC(7);

  App.Boot -> MainC;
  App.Timer -> TimerMilliC;
  App.RadioControl -> CC2420ActiveMessageC;
  App.Send -> AMSenderC;
  App.OtherSend -> DirectAMSenderC;
  App.AnySend -> ActiveMessageC;
  App.Acks -> AMSenderC;
  App.PacketLink -> CC2420ActiveMessageC;
  App.Receive -> AMSnoopingReceiverC;
  App.Receive -> CC2420ActiveMessageC.Receive[9];
}
