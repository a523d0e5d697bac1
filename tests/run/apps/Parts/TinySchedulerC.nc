configuration TinySchedulerC {
  provides interface Scheduler;
  provides interface TaskBasic[uint8_t id];
  provides interface TaskBasic as Urgent;
}
implementation {
  components UrgentP, SchedulerBasicP, McuSleepC;
  Scheduler = UrgentP.Scheduler;
  Urgent = UrgentP;
  TaskBasic = SchedulerBasicP;
  UrgentP.Others -> SchedulerBasicP;
  SchedulerBasicP.McuSleep -> McuSleepC;
}
