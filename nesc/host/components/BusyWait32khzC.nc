#include "host_time.h"

configuration BusyWait32khzC {
  provides interface BusyWait<T32khz, uint16_t>;
}
implementation {
  components new HostBusyWaitP(T32khz, HOST_32KHZ), HostMainP;
  BusyWait = HostBusyWaitP;
  HostBusyWaitP.Processor -> HostMainP;
}
