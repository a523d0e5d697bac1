configuration HabitsAppC {}
implementation {
  components HabitsP, MainC, new TimerMilliC(), RandomC, RandomLfsrC, ActiveMessageC, SerialActiveMessageC;
  components new AMSenderC(6), new AMReceiverC(6);

  HabitsP.Boot -> MainC;
  HabitsP.Timer -> TimerMilliC;
  HabitsP.Random -> RandomC;
  HabitsP.Shifting -> RandomLfsrC;
  MainC.SoftwareInit -> RandomLfsrC;
  HabitsP.Radio -> ActiveMessageC;
  HabitsP.AMSend -> AMSenderC;
  HabitsP.Acks -> AMSenderC;
  HabitsP.Receive -> AMReceiverC;
  HabitsP.LineSend -> SerialActiveMessageC.AMSend[6];
  HabitsP.Order -> ActiveMessageC.Receive[7];
}
