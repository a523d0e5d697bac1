configuration MainC {
  provides interface Boot;
  uses interface Init as SoftwareInit;
}
implementation {
  components HostMainP, TinySchedulerC, HostClockP;
#ifdef HOST_EXPERIMENT
  components SlotProbeC;
#endif

  Boot = HostMainP;
  SoftwareInit = HostMainP;

  HostMainP.Scheduler -> TinySchedulerC;
  HostMainP.Clock -> HostClockP;
}
