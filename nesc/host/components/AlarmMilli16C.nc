#include "host_time.h"

generic configuration AlarmMilli16C() {
  provides interface Alarm<TMilli, uint16_t>;
  provides interface Init;
}
implementation {
  components new HostAlarmP(TMilli, uint16_t, HOST_MILLI), new HostDeadlineC();
  Alarm = HostAlarmP;
  Init = HostAlarmP;
  HostAlarmP.Deadline -> HostDeadlineC;
}
