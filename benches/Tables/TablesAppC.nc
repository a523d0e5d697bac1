/** For benches/sim.rs: the sort of program that a networks course sets, with little to do and much memory. */
configuration TablesAppC {}
implementation {
  enum { AM_ADVERT = 6 };
  components TablesP as App, MainC, ActiveMessageC, RandomC, new TimerMilliC();
  components new AMSenderC(AM_ADVERT), new AMReceiverC(AM_ADVERT);

  App.Boot -> MainC;
  App.Random -> RandomC;
  App.Timer -> TimerMilliC;
  App.RadioControl -> ActiveMessageC;
  App.AMSend -> AMSenderC;
  App.Receive -> AMReceiverC;
}
