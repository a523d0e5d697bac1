generic module CounterToLocalTimeC(typedef host_unit_t) {
  provides interface LocalTime<host_unit_t>;
  uses interface Counter<host_unit_t, uint32_t>;
}
implementation {
  async event void Counter.overflow() {}
  async command uint32_t LocalTime.get() { return call Counter.get(); }
}
