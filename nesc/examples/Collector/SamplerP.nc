#include "Collector.h"

/** Starts the radio, and then takes a sample every few seconds, out of step with the other nodes. */
module SamplerP {
  uses {
    interface Boot;
    interface SplitControl as RadioControl;
    interface Timer<TMilli>;
    interface Random;
    interface Read<uint16_t> as Sensor;
    interface Set<sample_t> as Outbox;
  }
}
implementation {
  uint16_t taken;

  event void Boot.booted() {
    call RadioControl.start();
  }

  event void RadioControl.startDone(error_t result) {
    if (result != SUCCESS)
      call RadioControl.start();
    else if (TOS_NODE_ID != SINK)
      call Timer.startOneShot(1 + call Random.rand32() % SAMPLE_PERIOD);
  }

  event void RadioControl.stopDone(error_t result) {}

  event void Timer.fired() {
    if (call Timer.isOneShot())
      call Timer.startPeriodic(SAMPLE_PERIOD);
    call Sensor.read();
  }

  event void Sensor.readDone(error_t result, uint16_t value) {
    if (result == SUCCESS) {
      sample_t sample = {TOS_NODE_ID, ++taken, value};
      dbg("Sample", "sample %u of node %u is taken\n", sample.number, sample.origin);
      call Outbox.set(sample);
    }
  }
}
