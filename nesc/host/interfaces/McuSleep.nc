/** For a scheduler's taskLoop. */
interface McuSleep {
  async command void sleep();
}
