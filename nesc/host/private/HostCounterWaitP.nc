generic module HostCounterWaitP(typedef host_unit_t, typedef host_count_t @integer()) {
  provides interface BusyWait<host_unit_t, host_count_t>;
  uses interface Counter<host_unit_t, host_count_t>;
  uses interface HostProcessor as Processor;
}
implementation {
  /* The unit under way is partly over, so it does not count. */
  async command void BusyWait.wait(host_count_t delay) {
    uint64_t waited = 0;
    while (waited <= delay) {
      host_count_t before = call Counter.get();
      call Processor.spin(1);
      waited += (host_count_t)(call Counter.get() - before);
    }
  }

  async event void Counter.overflow() {}
}
