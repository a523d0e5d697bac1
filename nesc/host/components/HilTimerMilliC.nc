/** Timers by number, which is unique(UQ_TIMER_MILLI). */
configuration HilTimerMilliC {
  provides {
    interface Timer<TMilli> as TimerMilli[uint8_t number];
    interface LocalTime<TMilli>;
    interface Init;
  }
}
implementation {
  components new VirtualizeTimerC(TMilli, uniqueCount(UQ_TIMER_MILLI)), new HostTimerP(), new HostDeadlineC();
  components LocalTimeMilliC, NoInitC;

  TimerMilli = VirtualizeTimerC;
  LocalTime = LocalTimeMilliC;
  Init = NoInitC;

  VirtualizeTimerC.TimerFrom -> HostTimerP;
  HostTimerP.Deadline -> HostDeadlineC;
}
