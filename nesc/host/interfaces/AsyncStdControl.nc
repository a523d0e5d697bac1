/** StdControl that may be used from async code. */
interface AsyncStdControl {
  async command error_t start();
  async command error_t stop();
}
