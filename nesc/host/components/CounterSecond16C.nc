#include "host_time.h"

configuration CounterSecond16C {
  provides interface Counter<TSecond, uint16_t>;
}
implementation {
  components new HostCounterP(TSecond, uint16_t, HOST_SECOND), new HostDeadlineC(), MainC;
  Counter = HostCounterP;
  HostCounterP.Overflow -> HostDeadlineC;
  MainC.SoftwareInit -> HostCounterP;
}
