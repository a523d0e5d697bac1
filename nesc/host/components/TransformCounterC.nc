/** A wider counter, whose unit is 2^HOST_SHIFT of the other's. `host_rounds_t` counts the other's overflows. */
generic module TransformCounterC(typedef host_unit_t, typedef host_count_t @integer(), typedef host_from_unit_t,
                                 typedef host_from_count_t @integer(), uint8_t HOST_SHIFT,
                                 typedef host_rounds_t @integer()) {
  provides interface Counter<host_unit_t, host_count_t>;
  uses interface Counter<host_from_unit_t, host_from_count_t> as CounterFrom;
}
implementation {
  norace host_rounds_t rounds;

  host_count_t startOf(host_rounds_t round) { return (uint64_t)round << (8 * sizeof(host_from_count_t) - HOST_SHIFT); }

  async command host_count_t Counter.get() {
    return startOf(rounds + call CounterFrom.isOverflowPending()) + (call CounterFrom.get() >> HOST_SHIFT);
  }

  async command bool Counter.isOverflowPending() {
    return call CounterFrom.isOverflowPending() && startOf(rounds + 1) == 0;
  }

  async command void Counter.clearOverflow() {
    if (call Counter.isOverflowPending()) {
      call CounterFrom.clearOverflow();
      rounds++;
    }
  }

  async event void CounterFrom.overflow() {
    if (startOf(++rounds) == 0)
      signal Counter.overflow();
  }

  default async event void Counter.overflow() {}
}
