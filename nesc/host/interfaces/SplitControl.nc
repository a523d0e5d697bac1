/** A request that returns SUCCESS is answered later by its event. */
interface SplitControl {
  command error_t start();
  command error_t stop();

  event void startDone(error_t result);
  event void stopDone(error_t result);
}
