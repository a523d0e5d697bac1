/** Read that may be used from async code. */
interface ReadNow<host_reading_t> {
  async command error_t read();

  async event void readDone(error_t result, host_reading_t reading);
}
