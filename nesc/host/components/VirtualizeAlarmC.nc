#include "host_time.h"

/** Many alarms from one. */
generic module VirtualizeAlarmC(typedef host_unit_t, typedef host_count_t @integer(), int HOST_ALARMS) {
  provides interface Alarm<host_unit_t, host_count_t> as Alarm[uint8_t number];
  provides interface Init;
  uses interface Alarm<host_unit_t, host_count_t> as AlarmFrom;
}
implementation {
  norace bool isSet[HOST_ALARMS + 1];
  norace host_count_t due[HOST_ALARMS + 1], left[HOST_ALARMS + 1];
  norace host_count_t reckonedAt; /* when `left` was right */

  uint8_t checked(uint8_t number) {
    if (number >= HOST_ALARMS)
      host_fail("it uses an alarm whose number is past the last of its VirtualizeAlarmC");
    return number;
  }

  /* Brings `left` up to date, and returns the alarm that is next, or -1. */
  int reckon() {
    host_count_t elapsed = call AlarmFrom.getNow() - reckonedAt;
    int number, next = -1;
    reckonedAt += elapsed;
    for (number = 0; number < HOST_ALARMS; number++) {
      left[number] = host_time_left(elapsed, left[number]);
      if (isSet[number] && (next < 0 || left[number] < left[next]))
        next = number;
    }
    return next;
  }

  /* At most half way round the clock at a time, so that a late firing is not taken for an early one. */
  void arm() {
    host_count_t half = (host_count_t)-1 / 2;
    int next = reckon();
    if (next >= 0)
      call AlarmFrom.startAt(reckonedAt, left[next] < half ? left[next] : half);
  }

  async event void AlarmFrom.fired() {
    int next = reckon();
    if (next >= 0 && left[next] == 0) {
      isSet[next] = FALSE;
      signal Alarm.fired[next]();
    }
    arm();
  }

  async command void Alarm.startAt[uint8_t number](host_count_t from, host_count_t delay) {
    host_count_t elapsed;
    reckon();
    elapsed = reckonedAt - from;
    host_check_alarm_start(elapsed, delay, sizeof elapsed);
    isSet[checked(number)] = TRUE;
    due[number] = from + delay;
    left[number] = host_time_left(elapsed, delay);
    arm();
  }

  async command void Alarm.start[uint8_t number](host_count_t delay) {
    call Alarm.startAt[number](call AlarmFrom.getNow(), delay);
  }

  async command void Alarm.stop[uint8_t number]() { isSet[checked(number)] = FALSE; }
  async command bool Alarm.isRunning[uint8_t number]() { return isSet[checked(number)]; }
  async command host_count_t Alarm.getAlarm[uint8_t number]() { return due[checked(number)]; }
  async command host_count_t Alarm.getNow[uint8_t number]() { return call AlarmFrom.getNow(); }

  command error_t Init.init() {
    memset(isSet, FALSE, sizeof isSet);
    return SUCCESS;
  }

  default async event void Alarm.fired[uint8_t number]() {}
}
