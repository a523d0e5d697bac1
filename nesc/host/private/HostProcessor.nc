interface HostProcessor {
  /** Returns with the mote's clock so much further on. Tasks and timers wait until the run has got there too. */
  async command void spin(uint32_t ticks);
}
