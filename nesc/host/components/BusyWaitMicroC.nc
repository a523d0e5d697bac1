#include "host_time.h"

configuration BusyWaitMicroC {
  provides interface BusyWait<TMicro, uint16_t>;
}
implementation {
  components new HostBusyWaitP(TMicro, HOST_MICRO), HostMainP;
  BusyWait = HostBusyWaitP;
  HostBusyWaitP.Processor -> HostMainP;
}
