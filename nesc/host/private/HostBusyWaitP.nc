#include "host_time.h"

generic module HostBusyWaitP(typedef host_unit_t, uint8_t HOST_SCALE) {
  provides interface BusyWait<host_unit_t, uint16_t>;
  uses interface HostProcessor as Processor;
}
implementation {
  async command void BusyWait.wait(uint16_t delay) {
    call Processor.spin(host_tick_after(HOST_SCALE, delay) - host_ticks);
  }
}
