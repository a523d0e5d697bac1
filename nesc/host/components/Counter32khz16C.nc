#include "host_time.h"

configuration Counter32khz16C {
  provides interface Counter<T32khz, uint16_t>;
}
implementation {
  components new HostCounterP(T32khz, uint16_t, HOST_32KHZ), new HostDeadlineC(), MainC;
  Counter = HostCounterP;
  HostCounterP.Overflow -> HostDeadlineC;
  MainC.SoftwareInit -> HostCounterP;
}
