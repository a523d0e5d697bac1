/** TransformAlarmC on a TransformCounterC. */
generic configuration TransformAlarmCounterC(typedef host_unit_t, typedef host_count_t @integer(),
                                             typedef host_from_unit_t, typedef host_from_count_t @integer(),
                                             uint8_t HOST_SHIFT, typedef host_rounds_t @integer()) {
  provides interface Alarm<host_unit_t, host_count_t>;
  provides interface Counter<host_unit_t, host_count_t>;
  uses interface Alarm<host_from_unit_t, host_from_count_t> as AlarmFrom;
  uses interface Counter<host_from_unit_t, host_from_count_t> as CounterFrom;
}
implementation {
  components new TransformAlarmC(host_unit_t, host_count_t, host_from_unit_t, host_from_count_t, HOST_SHIFT);
  components new TransformCounterC(host_unit_t, host_count_t, host_from_unit_t, host_from_count_t, HOST_SHIFT,
                                   host_rounds_t);

  Alarm = TransformAlarmC.Alarm;
  Counter = TransformCounterC.Counter;
  AlarmFrom = TransformAlarmC.AlarmFrom;
  CounterFrom = TransformCounterC.CounterFrom;

  TransformAlarmC.Counter -> TransformCounterC.Counter;
}
