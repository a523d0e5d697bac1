/** Converts between time and the phase circle. */
interface Circle {
  command void setPeriod(uint16_t millis);
  command uint32_t periodTicks();

  /** What is left of <code>ticks</code> after whole periods: never negative. */
  command uint32_t remainder(int32_t ticks);

  command uint16_t phaseOf(int32_t ticks);
  command uint32_t ticksOf(uint16_t phase);

  /** The nearest move to <code>shift</code> in whole milliseconds, as ticks. It is under half a period either way. */
  command int32_t timeable(int16_t shift);
}
