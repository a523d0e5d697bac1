/** Readings at a steady rate, into the caller's buffers (TEP 114). */
interface ReadStream<host_reading_t> {
  /** The stream ends with the last buffer, so post the next one before that is full. */
  command error_t postBuffer(host_reading_t* buffer, uint16_t count);
  command error_t read(uint32_t periodMicros);

  event void bufferDone(error_t result, host_reading_t* buffer, uint16_t count);
  event void readDone(error_t result, uint32_t periodMicros);
}
