#include "host_time.h"

configuration CounterMilli32C {
  provides interface Counter<TMilli, uint32_t>;
}
implementation {
  components new HostCounterP(TMilli, uint32_t, HOST_MILLI), new HostDeadlineC(), MainC;
  Counter = HostCounterP;
  HostCounterP.Overflow -> HostDeadlineC;
  MainC.SoftwareInit -> HostCounterP;
}
