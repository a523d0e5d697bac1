#include "host_time.h"

generic configuration AlarmMicro16C() {
  provides interface Alarm<TMicro, uint16_t>;
  provides interface Init;
}
implementation {
  components new HostAlarmP(TMicro, uint16_t, HOST_MICRO), new HostDeadlineC();
  Alarm = HostAlarmP;
  Init = HostAlarmP;
  HostAlarmP.Deadline -> HostDeadlineC;
}
