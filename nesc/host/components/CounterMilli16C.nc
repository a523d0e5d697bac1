#include "host_time.h"

configuration CounterMilli16C {
  provides interface Counter<TMilli, uint16_t>;
}
implementation {
  components new HostCounterP(TMilli, uint16_t, HOST_MILLI), new HostDeadlineC(), MainC;
  Counter = HostCounterP;
  HostCounterP.Overflow -> HostDeadlineC;
  MainC.SoftwareInit -> HostCounterP;
}
