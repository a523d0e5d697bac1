#include "host_time.h"

generic configuration AlarmMilli32C() {
  provides interface Alarm<TMilli, uint32_t>;
  provides interface Init;
}
implementation {
  components new HostAlarmP(TMilli, uint32_t, HOST_MILLI), new HostDeadlineC();
  Alarm = HostAlarmP;
  Init = HostAlarmP;
  HostAlarmP.Deadline -> HostDeadlineC;
}
