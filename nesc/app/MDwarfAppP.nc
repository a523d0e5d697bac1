#include "MDwarf.h"

module MDwarfAppP {
  uses {
    interface Boot;
    interface Leds;
    interface SplitControl as RadioControl;
    interface Desync;
    interface TdmaSlot;
  }
}
implementation {
  event void Boot.booted() {
    call RadioControl.start();
  }

  event void RadioControl.startDone(error_t error) {
    if (error != SUCCESS)
      call RadioControl.start();
    else if (call Desync.start(mdwarf_default_settings()) != SUCCESS)
      call Leds.set(7);
  }

  event void RadioControl.stopDone(error_t error) {}

  event void TdmaSlot.opened(uint16_t length, bool settled) {
    dbg("MDwarf", "fired at %s with %u neighbours, slot %u, settled %u\n", sim_time_string(), call Desync.neighbours(),
        length, settled);
    call Leds.led0Toggle();
    if (settled)
      call Leds.led1On();
  }

  event void TdmaSlot.closed() {
    call Leds.led1Off();
  }

  event void Desync.ignored(mdwarf_reason_t reason) {
    dbg("MDwarf", "ignored a message for reason %u\n", reason);
    call Leds.led2Toggle();
  }
}
