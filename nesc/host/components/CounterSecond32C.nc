#include "host_time.h"

configuration CounterSecond32C {
  provides interface Counter<TSecond, uint32_t>;
}
implementation {
  components new HostCounterP(TSecond, uint32_t, HOST_SECOND), new HostDeadlineC(), MainC;
  Counter = HostCounterP;
  HostCounterP.Overflow -> HostDeadlineC;
  MainC.SoftwareInit -> HostCounterP;
}
