#include "host_time.h"

/** A wider alarm, whose unit is 2^HOST_SHIFT of the other's. Counter is the other's clock, transformed alike. */
generic module TransformAlarmC(typedef host_unit_t, typedef host_count_t @integer(), typedef host_from_unit_t,
                               typedef host_from_count_t @integer(), uint8_t HOST_SHIFT) {
  provides interface Alarm<host_unit_t, host_count_t>;
  uses interface Counter<host_unit_t, host_count_t>;
  uses interface Alarm<host_from_unit_t, host_from_count_t> as AlarmFrom;
}
implementation {
  norace host_count_t due, left;
  norace host_count_t reckonedAt; /* when `left` was right */

  void reckon() {
    host_count_t elapsed = call Counter.get() - reckonedAt;
    reckonedAt += elapsed;
    left = host_time_left(elapsed, left);
  }

  /* At most half way round the other's clock at a time. */
  void arm() {
    uint64_t step = (uint64_t)1 << (8 * sizeof(host_from_count_t) - 1 - HOST_SHIFT);
    call AlarmFrom.startAt((uint64_t)reckonedAt << HOST_SHIFT, (left < step ? left : step) << HOST_SHIFT);
  }

  async command void Alarm.startAt(host_count_t from, host_count_t delay) {
    host_check_alarm_start((host_count_t)(call Counter.get() - from), delay, sizeof delay);
    due = from + delay;
    reckonedAt = from;
    left = delay;
    reckon();
    arm();
  }

  async event void AlarmFrom.fired() {
    reckon();
    if (left > 0)
      arm();
    else
      signal Alarm.fired();
  }

  async command void Alarm.start(host_count_t delay) { call Alarm.startAt(call Counter.get(), delay); }
  async command void Alarm.stop() { call AlarmFrom.stop(); }

  async command host_count_t Alarm.getNow() { return call Counter.get(); }
  async command bool Alarm.isRunning() { return call AlarmFrom.isRunning(); }
  async command host_count_t Alarm.getAlarm() { return due; }

  async event void Counter.overflow() {}

  default async event void Alarm.fired() {}
}
