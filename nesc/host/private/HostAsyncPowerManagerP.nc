#include "host_time.h"

/** HostPowerManagerP for a device that starts and stops inside the call, so that an immediate request succeeds too. */
generic module HostAsyncPowerManagerP(bool HOST_DEFERS, uint32_t HOST_DELAY) {
  uses {
    interface AsyncStdControl;
    interface PowerDownCleanup;
    interface ResourceDefaultOwner as Owner;
    interface ArbiterInfo;
    interface HostDeadline as Idle;
  }
}
implementation {
  void start() {
    call Idle.clear();
    call AsyncStdControl.start();
    call Owner.release();
  }

  void stop() {
    call PowerDownCleanup.cleanup();
    call AsyncStdControl.stop();
  }

  async event void Owner.requested() { start(); }
  async event void Owner.immediateRequested() { start(); }

  async event void Owner.granted() {
    if (HOST_DEFERS)
      call Idle.set(host_tick_after(HOST_MILLI, HOST_DELAY));
    else
      stop();
  }

  event void Idle.reached() { stop(); }

  default async command void PowerDownCleanup.cleanup() {}
  default async command void Idle.set(uint64_t tick) {}
  default async command void Idle.clear() {}
}
