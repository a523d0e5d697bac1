/** The link layer's say in whether the radio is on. Times are in ticks. */
interface RadioPower {
  command void need(bool on);

  /** Whether the radio is needed and has yet to start, or the application is stopping it. */
  command bool isSwitching();
  event void started(bool isForApplication);

  /** From switching the radio on until it can send and receive. */
  command uint8_t startUp();

  /** How long after switching it on the radio is given a frame: a whole number of milliseconds. */
  command uint16_t warmUp();
}
