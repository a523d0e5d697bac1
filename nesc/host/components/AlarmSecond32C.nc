#include "host_time.h"

generic configuration AlarmSecond32C() {
  provides interface Alarm<TSecond, uint32_t>;
  provides interface Init;
}
implementation {
  components new HostAlarmP(TSecond, uint32_t, HOST_SECOND), new HostDeadlineC();
  Alarm = HostAlarmP;
  Init = HostAlarmP;
  HostAlarmP.Deadline -> HostDeadlineC;
}
