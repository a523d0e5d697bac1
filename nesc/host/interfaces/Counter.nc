/** A clock that goes round. */
interface Counter<host_unit_t, host_count_t> {
  async command host_count_t get();

  /** Whether it has gone round, and `overflow` has yet to say so. */
  async command bool isOverflowPending();
  /** Then it never will. */
  async command void clearOverflow();

  async event void overflow();
}
