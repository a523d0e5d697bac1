#include "host_time.h"

configuration CounterMicro16C {
  provides interface Counter<TMicro, uint16_t>;
}
implementation {
  components new HostCounterP(TMicro, uint16_t, HOST_MICRO), new HostDeadlineC(), MainC;
  Counter = HostCounterP;
  HostCounterP.Overflow -> HostDeadlineC;
  MainC.SoftwareInit -> HostCounterP;
}
