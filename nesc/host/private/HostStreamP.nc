/** Fills buffers with what the simulator says, a reading at the end of each period. */
generic module HostStreamP() {
  provides interface ReadStream<uint16_t> as Stream;
  uses interface HostDeadline as Sample;
}
implementation {
  enum { HOST_BUFFERS = 16 };
  enum { HOST_IDLE, HOST_SAMPLING, HOST_ENDING };

  struct {
    uint16_t* start;
    uint16_t count;
  } buffers[HOST_BUFFERS];
  uint8_t posted, phase;
  uint16_t filled; /* of the first buffer */
  uint32_t period;
  uint64_t dueMicros;

  /* A second is 15,625 times 64 microseconds, and 512 times 64 ticks. */
  void awaitSample() {
    dueMicros += period;
    call Sample.set((dueMicros * 512 + 15624) / 15625);
  }

  command error_t Stream.postBuffer(uint16_t* start, uint16_t count) {
    if (count == 0)
      return ESIZE;
    if (posted == HOST_BUFFERS)
      host_warn("ReadStream.postBuffer fails, since a stream here holds only %d buffers at a time", HOST_BUFFERS);
    if (posted == HOST_BUFFERS || phase == HOST_ENDING)
      return FAIL;
    buffers[posted].start = start;
    buffers[posted++].count = count;
    return SUCCESS;
  }

  command error_t Stream.read(uint32_t periodMicros) {
    if (phase != HOST_IDLE)
      return EBUSY;
    phase = HOST_SAMPLING;
    period = periodMicros;
    dueMicros = host_ticks * 15625 / 512;
    awaitSample();
    return SUCCESS;
  }

  void giveBack(error_t result) {
    uint16_t *start = buffers[0].start, count = buffers[0].count;
    memmove(buffers, buffers + 1, --posted * sizeof *buffers);
    filled = 0;
    signal Stream.bufferDone(result, start, count);
  }

  void end(error_t result) {
    phase = HOST_ENDING;
    while (posted > 0)
      giveBack(result);
    phase = HOST_IDLE;
    signal Stream.readDone(result, result == SUCCESS ? period : 0);
  }

  event void Sample.reached() {
    if (posted == 0 || host_fails(HOST_READ_FAILS)) {
      end(FAIL);
      return;
    }
    buffers[0].start[filled++] = host_sense();
    if (filled == buffers[0].count && posted == 1) {
      end(SUCCESS);
      return;
    }
    awaitSample();
    if (filled == buffers[0].count)
      giveBack(SUCCESS);
  }

  default event void Stream.bufferDone(error_t result, uint16_t* start, uint16_t count) {}
  default event void Stream.readDone(error_t result, uint32_t periodMicros) {}
}
