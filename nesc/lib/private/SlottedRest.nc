/** When a sleeping mote lets its neighbours sleep through its firings. */
interface SlottedRest {
  command void reset();

  /** The firings that are left of its promise. */
  command uint8_t left();

  /** The mote has fired. <code>isInDemand</code> if a frame waits whose addressee listens only at roll calls. */
  command void fired(bool isInDemand, bool searches);
}
