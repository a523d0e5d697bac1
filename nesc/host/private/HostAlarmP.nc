#include "host_time.h"

generic module HostAlarmP(typedef host_unit_t, typedef host_count_t @integer(), uint8_t HOST_SCALE) {
  provides interface Alarm<host_unit_t, host_count_t>;
  provides interface Init;
  uses interface HostDeadline as Deadline;
}
implementation {
  norace host_count_t due;

  command error_t Init.init() {
    call Alarm.stop();
    return SUCCESS;
  }

  async command void Alarm.startAt(host_count_t from, host_count_t delay) {
    host_count_t elapsed = call Alarm.getNow() - from;
    host_check_alarm_start(elapsed, delay, sizeof elapsed);
    due = from + delay;
    call Deadline.set(host_tick_after(HOST_SCALE, host_time_left(elapsed, delay)));
  }

  async command void Alarm.start(host_count_t delay) { call Alarm.startAt(call Alarm.getNow(), delay); }
  async command void Alarm.stop() { call Deadline.clear(); }

  async command host_count_t Alarm.getNow() { return host_now(HOST_SCALE); }
  async command bool Alarm.isRunning() { return call Deadline.isSet(); }
  async command host_count_t Alarm.getAlarm() { return due; }

  event void Deadline.reached() { signal Alarm.fired(); }

  default async event void Alarm.fired() {}
}
