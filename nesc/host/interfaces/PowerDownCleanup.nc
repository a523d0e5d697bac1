/** Called just before a power manager stops its device. */
interface PowerDownCleanup {
  async command void cleanup();
}
