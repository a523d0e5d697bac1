#include "host_time.h"

generic configuration AlarmMicro32C() {
  provides interface Alarm<TMicro, uint32_t>;
  provides interface Init;
}
implementation {
  components new HostAlarmP(TMicro, uint32_t, HOST_MICRO), new HostDeadlineC();
  Alarm = HostAlarmP;
  Init = HostAlarmP;
  HostAlarmP.Deadline -> HostDeadlineC;
}
