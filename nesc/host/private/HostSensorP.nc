/** Reads what the simulator says. */
generic module HostSensorP() {
  provides interface Read<uint16_t>;
}
implementation {
  task void answer() {
    if (host_fails(HOST_READ_FAILS))
      signal Read.readDone(FAIL, 0);
    else
      signal Read.readDone(SUCCESS, host_sense());
  }

  command error_t Read.read() {
    return post answer();
  }

  default event void Read.readDone(error_t result, uint16_t reading) {}
}
