#include "host_time.h"

configuration CounterMicro32C {
  provides interface Counter<TMicro, uint32_t>;
}
implementation {
  components new HostCounterP(TMicro, uint32_t, HOST_MICRO), new HostDeadlineC(), MainC;
  Counter = HostCounterP;
  HostCounterP.Overflow -> HostDeadlineC;
  MainC.SoftwareInit -> HostCounterP;
}
