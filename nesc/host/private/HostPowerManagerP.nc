#include "host_time.h"

/** Starts a device for an arbiter's clients, and stops it when none is left: at once, or HOST_DELAY ms later (TEP 115). */
generic module HostPowerManagerP(bool HOST_DEFERS, uint32_t HOST_DELAY) {
  uses {
    interface SplitControl;
    interface PowerDownCleanup;
    interface ResourceDefaultOwner as Owner;
    interface ArbiterInfo;
    interface HostDeadline as Idle;
  }
}
implementation {
  /* A stop that has begun is finished before the next start. */
  norace bool isStopping, isWanted;

  task void start() {
    error_t result = call SplitControl.start();
    if (result == EALREADY)
      call Owner.release();
    else if (result != SUCCESS)
      host_warn("a power manager's device refuses to start, so the arbiter's clients wait for ever");
  }

  void stopped() {
    isStopping = FALSE;
    if (isWanted)
      post start();
  }

  task void stop() {
    call PowerDownCleanup.cleanup();
    if (call SplitControl.stop() != SUCCESS)
      stopped();
  }

  void beginStopping() {
    isStopping = TRUE;
    post stop();
  }

  async event void Owner.requested() {
    call Idle.clear();
    isWanted = TRUE;
    if (!isStopping)
      post start();
  }

  async event void Owner.granted() {
    isWanted = FALSE;
    if (HOST_DEFERS)
      call Idle.set(host_tick_after(HOST_MILLI, HOST_DELAY));
    else
      beginStopping();
  }

  /* Starting takes a task, so this fails. */
  async event void Owner.immediateRequested() {}

  event void Idle.reached() { beginStopping(); }
  event void SplitControl.startDone(error_t result) { call Owner.release(); }

  event void SplitControl.stopDone(error_t result) {
    if (isStopping)
      stopped();
  }

  default async command void PowerDownCleanup.cleanup() {}
  default async command void Idle.set(uint64_t tick) {}
  default async command void Idle.clear() {}
}
