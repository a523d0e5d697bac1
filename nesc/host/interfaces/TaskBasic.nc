/** What the compiler turns a task and its post into. */
interface TaskBasic {
  /** EBUSY if it is waiting already. */
  async command error_t postTask();

  event void runTask();
}
