interface Scheduler {
  /** Forgets every task that waits. */
  command void init();
  /** FALSE if there was none. */
  command bool runNextTask();
  /** A mote's main loop. The simulator never calls it. */
  command void taskLoop();
}
