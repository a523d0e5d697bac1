/** Every task runs through this, so an application's own TinySchedulerC replaces the scheduler (TEP 106). */
configuration TinySchedulerC {
  provides interface Scheduler;
  provides interface TaskBasic[uint8_t id];
}
implementation {
  components HostSchedulerP, HostMainP;
  Scheduler = HostSchedulerP;
  TaskBasic = HostSchedulerP;
  HostMainP.WaitingTasks -> HostSchedulerP;
}
