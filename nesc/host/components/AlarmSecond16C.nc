#include "host_time.h"

generic configuration AlarmSecond16C() {
  provides interface Alarm<TSecond, uint16_t>;
  provides interface Init;
}
implementation {
  components new HostAlarmP(TSecond, uint16_t, HOST_SECOND), new HostDeadlineC();
  Alarm = HostAlarmP;
  Init = HostAlarmP;
  HostAlarmP.Deadline -> HostDeadlineC;
}
