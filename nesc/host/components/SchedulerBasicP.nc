/** The stock scheduler, for an application's own TinySchedulerC to build on. */
configuration SchedulerBasicP {
  provides interface Scheduler;
  provides interface TaskBasic[uint8_t id];
  uses interface McuSleep;
}
implementation {
  components HostSchedulerP;
  Scheduler = HostSchedulerP;
  TaskBasic = HostSchedulerP;
  McuSleep = HostSchedulerP;
}
