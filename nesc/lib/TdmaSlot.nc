/** The mote's turn on the channel: from its firing to the next firing within two hops, less the guard time. */
interface TdmaSlot {
  /**
   * The mote has fired, and its firing message is queued.
   *
   * @param length how long the slot stays open, in 1/1024 s; 0 if the guard time leaves nothing
   * @param settled whether the neighbourhood has come to rest; until then the slot may overlap another
   */
  event void opened(uint16_t length, bool settled);

  /** Begin no more transmissions. The guard time is for the last one to finish. */
  event void closed();

  /** Whether a slot is open and settled. */
  command bool isUsable();
}
