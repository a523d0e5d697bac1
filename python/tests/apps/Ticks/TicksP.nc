#ifndef IDLE
#define IDLE (TOS_NODE_ID == 0)
#endif

/** A timer whose period is the node's id. */
module TicksP {
  uses interface Boot;
  uses interface Timer<TMilli>;
}
implementation {
  event void Boot.booted() {
    if (!IDLE)
      call Timer.startPeriodic(TOS_NODE_ID);
  }

  event void Timer.fired() {}
}
