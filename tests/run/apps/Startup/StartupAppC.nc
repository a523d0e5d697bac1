/** What a mote does before and at boot depends on its id. Every mote reports on its button. */
configuration StartupAppC {}
implementation {
  components StartupP, MainC, TinySchedulerC, UserButtonC, new TimerMilliC(), new AlarmMilli16C(), LocalIeeeEui64C;

  MainC.SoftwareInit -> StartupP;
  StartupP.Boot -> MainC;
  StartupP.Job -> TinySchedulerC.TaskBasic[unique("TinySchedulerC.TaskBasic")];
  StartupP.Button -> UserButtonC.Notify;
  StartupP.Position -> UserButtonC.Get;
  StartupP.Eui -> LocalIeeeEui64C;
  StartupP.Timer -> TimerMilliC;
  StartupP.Alarm -> AlarmMilli16C;
}
