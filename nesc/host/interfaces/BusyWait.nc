interface BusyWait<host_unit_t, host_count_t> {
  /** Returns after at least so long, in which no task or timer runs. */
  async command void wait(host_count_t delay);
}
