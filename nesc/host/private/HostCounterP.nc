#include "host_time.h"

generic module HostCounterP(typedef host_unit_t, typedef host_count_t @integer(), uint8_t HOST_SCALE) {
  provides interface Counter<host_unit_t, host_count_t>;
  provides interface Init;
  uses interface HostDeadline as Overflow;
}
implementation {
  norace uint64_t roundEnd; /* in ticks */

  uint64_t ticksPerRound() { return (uint64_t)1 << (8 * sizeof(host_count_t) + HOST_SCALE - HOST_32KHZ); }

  void nextRound() { call Overflow.set(roundEnd += ticksPerRound()); }

  command error_t Init.init() {
    nextRound();
    return SUCCESS;
  }

  async command host_count_t Counter.get() { return host_now(HOST_SCALE); }
  async command bool Counter.isOverflowPending() { return call Overflow.isSet() && host_ticks >= roundEnd; }

  async command void Counter.clearOverflow() {
    if (call Counter.isOverflowPending())
      nextRound();
  }

  event void Overflow.reached() {
    nextRound();
    signal Counter.overflow();
  }

  default async event void Counter.overflow() {}
}
