#include "host_time.h"

generic configuration Alarm32khz16C() {
  provides interface Alarm<T32khz, uint16_t>;
  provides interface Init;
}
implementation {
  components new HostAlarmP(T32khz, uint16_t, HOST_32KHZ), new HostDeadlineC();
  Alarm = HostAlarmP;
  Init = HostAlarmP;
  HostAlarmP.Deadline -> HostDeadlineC;
}
