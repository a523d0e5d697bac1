/** A timer that fires in a task, from an alarm. */
generic module AlarmToTimerC(typedef host_unit_t) {
  provides interface Timer<host_unit_t>;
  uses interface Alarm<host_unit_t, uint32_t>;
}
implementation {
  uint32_t startedAt, interval;
  bool periodic;
  norace bool isDue; /* a stop or a new start takes back a firing that waits for its task */

  void start(uint32_t from, uint32_t delay, bool repeat) {
    startedAt = from;
    interval = delay;
    periodic = repeat;
    isDue = FALSE;
    call Alarm.startAt(from, delay);
  }

  task void fire() {
    if (!isDue)
      return;
    isDue = FALSE;
    if (periodic)
      start(startedAt + interval, interval, TRUE);
    signal Timer.fired();
  }

  async event void Alarm.fired() {
    isDue = TRUE;
    post fire();
  }

  command void Timer.stop() {
    isDue = FALSE;
    call Alarm.stop();
  }

  command void Timer.startOneShotAt(uint32_t from, uint32_t delay) { start(from, delay, FALSE); }
  command void Timer.startPeriodicAt(uint32_t from, uint32_t every) { start(from, every, TRUE); }
  command void Timer.startOneShot(uint32_t delay) { start(call Alarm.getNow(), delay, FALSE); }
  command void Timer.startPeriodic(uint32_t every) { start(call Alarm.getNow(), every, TRUE); }

  command uint32_t Timer.getNow() { return call Alarm.getNow(); }
  command bool Timer.isRunning() { return isDue || call Alarm.isRunning(); }
  command bool Timer.isOneShot() { return !periodic; }
  command uint32_t Timer.gett0() { return startedAt; }
  command uint32_t Timer.getdt() { return interval; }

  default event void Timer.fired() {}
}
