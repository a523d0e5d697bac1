interface ArbiterInfo {
  /** Whether a client has the resource, or is about to. */
  async command bool inUse();
  /** The client that has it, or 0xFF. */
  async command uint8_t userId();
}
