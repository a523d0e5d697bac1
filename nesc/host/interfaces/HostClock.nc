/** Virtual time, in 1/1024 s. */
interface HostClock {
  command void setNow(uint32_t now);

  /** Fires the timer that is due first, if any is due. */
  command void fireDueTimer();

  /** Tells the simulator when the next timer is due, if that may have changed. */
  command void announce();
}
