interface HostScheduler {
  /** Runs tasks in the order of their posting until none is left. */
  command void drain();
}
