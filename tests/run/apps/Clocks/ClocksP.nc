#include "../check.h"

module ClocksP {
  uses {
    interface Boot;
    interface Counter<T32khz, uint16_t> as Narrow;
    interface Counter<TMilli, uint16_t> as Slow;
    interface Counter<TSecond, uint32_t> as Seconds;
    interface LocalTime<T32khz> as Ticks;
    interface LocalTime<TMilli> as Millis;
    interface Alarm<T32khz, uint16_t>;
    interface Timer<TMilli>[uint8_t number];
    interface Timer<TMilli> as Numbered;
    interface Timer<TMicro> as Fine;
    interface BusyWait<TMicro, uint16_t> as WaitMicros;
    interface BusyWait<TMilli, uint32_t> as WaitMillis;
  }
}
implementation {
  enum { PERIODIC, LONG, STOPPED };
  enum { STARTS_IN_FUTURE = 1, HAS_TOO_FEW_TIMERS };

  norace uint32_t overflows;
  uint32_t periods, finePeriods;

  event void Boot.booted() {
    call Timer.startPeriodicAt[PERIODIC](-24, 1024);
    call Timer.startOneShot[LONG](100000);
    call Timer.startOneShot[STOPPED](500);
    call Timer.stop[STOPPED]();
    CHECK(call Timer.isRunning[PERIODIC]() && !call Timer.isOneShot[PERIODIC]() && !call Timer.isRunning[STOPPED]());
    call Alarm.start(0xFFFF);
    call Numbered.startOneShot(4090);
    call Fine.startPeriodic(1000);
    if (TOS_NODE_ID == STARTS_IN_FUTURE)
      call Timer.startOneShotAt[STOPPED](100, 100);
    if (TOS_NODE_ID == HAS_TOO_FEW_TIMERS)
      call Timer.stop[STOPPED + 1]();
  }

  event void Timer.fired[uint8_t number]() {
    uint32_t now = call Millis.get();
    CHECK(now == call Ticks.get() / 32 && call Seconds.get() == now / 1024 && call Slow.get() == (uint16_t)now);
    if (number == PERIODIC)
      CHECK(now == 1000 + 1024 * periods++ && call Timer.gett0[number]() == now && call Timer.getdt[number]() == 1024);
    else
      printf("timer %u at %u, after %u periods and %u overflows\n", number, now, periods, overflows);
  }

  event void Fine.fired() {
    CHECK(call Fine.gett0() == 1000 * ++finePeriods && call Fine.getNow() - call Fine.gett0() < 32);
    if (finePeriods == 100) {
      call Fine.stop();
      printf("fine until %u\n", call Ticks.get());
    }
  }

  async event void Alarm.fired() {
    CHECK(!call Alarm.isRunning() && call Alarm.getAlarm() == call Narrow.get());
    printf("alarm at %u\n", call Ticks.get());
  }

  task void afterWaiting() {
    printf("waited until %u, which is %u in the run\n", call Ticks.get(),
           (unsigned)((sim_time() * 32768 + sim_ticks_per_sec() / 2) / sim_ticks_per_sec()));
  }

  /* The waits go past the narrow counter's second overflow. */
  event void Numbered.fired() {
    post afterWaiting();
    call WaitMicros.wait(100);
    CHECK(call Ticks.get() == 4090 * 32 + 4 && !call Narrow.isOverflowPending());
    call WaitMillis.wait(10);
    CHECK(call Millis.get() == 4101 && call Narrow.isOverflowPending() && !call Slow.isOverflowPending());
  }

  async event void Narrow.overflow() { overflows++; }
  async event void Seconds.overflow() { printf("the seconds overflow\n"); }
  async event void Slow.overflow() { printf("slow overflow at %u\n", call Ticks.get() / 32); }
}
