/** The part of TinyOS's timer that the host has. */
interface Timer<unit> {
  command uint32_t getNow();
  command void startOneShot(uint32_t delay);
  command void startOneShotAt(uint32_t from, uint32_t delay);
  command void startPeriodic(uint32_t every);
  command void stop();

  event void fired();
}
