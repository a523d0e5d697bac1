#include "host_time.h"

generic module HostTimerP() {
  provides interface Timer<TMilli>;
  uses interface HostDeadline as Deadline;
}
implementation {
  enum { HOST_COUNTED = unique("HostTimer") };

  uint32_t startedAt, interval;
  bool periodic;

  void start(uint32_t from, uint32_t delay, bool repeat) {
    if (delay > 0x7FFFFFFFUL)
      host_warn_of_habit("a timer is started for over 2^31 ms, as a negative time would be. Here it waits, and TinyOS's "
                         "own timers then spin in a task, in TOSSIM and on a mote");
    startedAt = from;
    interval = delay;
    periodic = repeat;
    call Deadline.set(host_tick_after(HOST_MILLI, host_time_left(call Timer.getNow() - from, delay)));
  }

  void startAt(uint32_t from, uint32_t delay, bool repeat) {
    host_check_timer_start(call Timer.getNow() - from, delay, repeat);
    start(from, delay, repeat);
  }

  event void Deadline.reached() {
    if (periodic)
      start(startedAt + interval, interval, TRUE);
    signal Timer.fired();
  }

  command void Timer.startOneShot(uint32_t delay) { start(call Timer.getNow(), delay, FALSE); }
  command void Timer.startOneShotAt(uint32_t from, uint32_t delay) { startAt(from, delay, FALSE); }
  command void Timer.startPeriodic(uint32_t every) { start(call Timer.getNow(), every, TRUE); }
  command void Timer.startPeriodicAt(uint32_t from, uint32_t every) { startAt(from, every, TRUE); }
  command void Timer.stop() { call Deadline.clear(); }

  command uint32_t Timer.getNow() { return host_now(HOST_MILLI); }
  command bool Timer.isRunning() { return call Deadline.isSet(); }
  command bool Timer.isOneShot() { return !periodic; }
  command uint32_t Timer.gett0() { return startedAt; }
  command uint32_t Timer.getdt() { return interval; }

  default event void Timer.fired() {}
}
