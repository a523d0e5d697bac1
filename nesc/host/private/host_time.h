/* The arithmetic that all timers, alarms and counters share. */
#ifndef HOST_TIME_H
#define HOST_TIME_H

/* A unit of time is 2 to this power TMicro. The mote's clock ticks in T32khz. */
enum { HOST_MICRO = 0, HOST_32KHZ = 5, HOST_MILLI = 10, HOST_SECOND = 20 };

static inline uint64_t host_now(uint8_t scale) {
  return host_ticks << HOST_32KHZ >> scale;
}

/* The first tick at which the clock shows `units` more than now. */
static inline uint64_t host_tick_after(uint8_t scale, uint64_t units) {
  return (((host_now(scale) + units) << scale) + (1 << HOST_32KHZ) - 1) >> HOST_32KHZ;
}

static inline uint64_t host_time_left(uint64_t elapsed, uint64_t delay) {
  return elapsed < delay ? delay - elapsed : 0;
}

/* TEP 102 takes every t0 to be in the past. One that is over half the clock's range back, and overdue, is hardly that. */
static inline bool host_starts_in_future(uint64_t elapsed, uint64_t delay, uint8_t bytes) {
  return elapsed >> (8 * bytes - 1) != 0 && elapsed >= delay;
}

static inline void host_check_timer_start(uint32_t elapsed, uint32_t delay, bool periodic) {
  if (host_starts_in_future(elapsed, delay, sizeof elapsed))
    host_warn("Timer.%s has a t0 that lies in the future, which TinyOS takes as 2^32 units earlier (49 days in TMilli), "
              "so the timer fires %s",
              periodic ? "startPeriodicAt" : "startOneShotAt", periodic ? "without pause" : "at once");
}

static inline void host_check_alarm_start(uint64_t elapsed, uint64_t delay, uint8_t bytes) {
  if (host_starts_in_future(elapsed, delay, bytes))
    host_warn("Alarm.startAt has a t0 that lies in the future, which TinyOS takes as 2^%u units earlier, so the alarm "
              "fires at once", 8U * bytes);
}

#endif
