#include "../names.h"

/** Timers that are built from TEP 102's parts, on the 16 bits that a mote's hardware has. */
configuration ClocksAppC {}
implementation {
  components ClocksP, MainC, Counter32khz16C, CounterSecond32C, LocalTime32khzC, HilTimerMilliC, BusyWaitMicroC;
  ClocksP.Boot -> MainC;
  ClocksP.Narrow -> Counter32khz16C;
  ClocksP.Seconds -> CounterSecond32C;
  ClocksP.Ticks -> LocalTime32khzC;
  ClocksP.Numbered -> HilTimerMilliC.TimerMilli[unique(UQ_TIMER_MILLI)];
  ClocksP.WaitMicros -> BusyWaitMicroC;

  components new Alarm32khz16C(), new VirtualizeAlarmC(T32khz, uint16_t, 2) as Alarms;
  MainC.SoftwareInit -> Alarm32khz16C;
  MainC.SoftwareInit -> Alarms;
  Alarms.AlarmFrom -> Alarm32khz16C;
  ClocksP.Alarm -> Alarms.Alarm[0];

  components new TransformAlarmCounterC(TMilli, uint32_t, T32khz, uint16_t, 5, uint32_t) as Wide;
  components new AlarmToTimerC(TMilli), new VirtualizeTimerC(TMilli, 3), new CounterToLocalTimeC(TMilli);
  components new BusyWaitCounterC(TMilli, uint32_t);
  Wide.AlarmFrom -> Alarms.Alarm[1];
  Wide.CounterFrom -> Counter32khz16C;
  AlarmToTimerC.Alarm -> Wide;
  VirtualizeTimerC.TimerFrom -> AlarmToTimerC;
  CounterToLocalTimeC.Counter -> Wide;
  BusyWaitCounterC.Counter -> Wide;
  ClocksP.Timer -> VirtualizeTimerC;
  ClocksP.Millis -> CounterToLocalTimeC;
  ClocksP.WaitMillis -> BusyWaitCounterC;

  components new TransformCounterC(TMilli, uint16_t, T32khz, uint16_t, 5, uint8_t) as Slow;
  Slow.CounterFrom -> Counter32khz16C;
  ClocksP.Slow -> Slow;

  components new AlarmMicro32C(), new AlarmToTimerC(TMicro) as Fine;
  Fine.Alarm -> AlarmMicro32C;
  ClocksP.Fine -> Fine;
}
