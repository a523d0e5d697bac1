/** Read, into the caller's variable. */
interface ReadRef<host_reading_t> {
  command error_t read(host_reading_t* reading);

  event void readDone(error_t result, host_reading_t* reading);
}
