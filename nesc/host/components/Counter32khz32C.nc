#include "host_time.h"

configuration Counter32khz32C {
  provides interface Counter<T32khz, uint32_t>;
}
implementation {
  components new HostCounterP(T32khz, uint32_t, HOST_32KHZ), new HostDeadlineC(), MainC;
  Counter = HostCounterP;
  HostCounterP.Overflow -> HostDeadlineC;
  MainC.SoftwareInit -> HostCounterP;
}
