#include "host_time.h"

/** Many timers from one. Of those that are due together, the lowest number fires first. */
generic module VirtualizeTimerC(typedef host_unit_t, int HOST_TIMERS) {
  provides interface Timer<host_unit_t> as Timer[uint8_t number];
  uses interface Timer<host_unit_t> as TimerFrom;
}
implementation {
  typedef struct {
    uint32_t startedAt, interval;
    bool isRunning, isOneShot;
  } host_setting_t;

  host_setting_t settings[HOST_TIMERS + 1];

  host_setting_t* settingOf(uint8_t number) {
    if (number >= HOST_TIMERS)
      host_fail("it uses a timer whose number is past the last of its VirtualizeTimerC or HilTimerMilliC");
    return &settings[number];
  }

  uint32_t timeLeft(int number, uint32_t now) {
    return host_time_left((uint32_t)(now - settings[number].startedAt), settings[number].interval);
  }

  task void serve() {
    uint32_t now = call TimerFrom.getNow();
    int number, next = -1;

    for (number = 0; number < HOST_TIMERS; number++)
      if (settings[number].isRunning && (next < 0 || timeLeft(number, now) < timeLeft(next, now)))
        next = number;
    if (next < 0) {
      call TimerFrom.stop();
    } else if (timeLeft(next, now) > 0) {
      call TimerFrom.startOneShotAt(now, timeLeft(next, now));
    } else {
      if (settings[next].isOneShot)
        settings[next].isRunning = FALSE;
      else
        settings[next].startedAt += settings[next].interval;
      signal Timer.fired[next]();
      post serve();
    }
  }

  event void TimerFrom.fired() { post serve(); }

  void start(uint8_t number, uint32_t from, uint32_t delay, bool repeat) {
    host_setting_t* setting = settingOf(number);
    host_check_timer_start(call TimerFrom.getNow() - from, delay, repeat);
    setting->startedAt = from;
    setting->interval = delay;
    setting->isOneShot = !repeat;
    setting->isRunning = TRUE;
    post serve();
  }

  command void Timer.startOneShotAt[uint8_t number](uint32_t from, uint32_t delay) { start(number, from, delay, FALSE); }
  command void Timer.startPeriodicAt[uint8_t number](uint32_t from, uint32_t every) { start(number, from, every, TRUE); }
  command void Timer.startOneShot[uint8_t number](uint32_t delay) { start(number, call TimerFrom.getNow(), delay, FALSE); }
  command void Timer.startPeriodic[uint8_t number](uint32_t every) { start(number, call TimerFrom.getNow(), every, TRUE); }
  command void Timer.stop[uint8_t number]() { settingOf(number)->isRunning = FALSE; }

  command uint32_t Timer.getNow[uint8_t number]() { return call TimerFrom.getNow(); }
  command bool Timer.isRunning[uint8_t number]() { return settingOf(number)->isRunning; }
  command bool Timer.isOneShot[uint8_t number]() { return settingOf(number)->isOneShot; }
  command uint32_t Timer.gett0[uint8_t number]() { return settingOf(number)->startedAt; }
  command uint32_t Timer.getdt[uint8_t number]() { return settingOf(number)->interval; }

  default event void Timer.fired[uint8_t number]() {}
}
