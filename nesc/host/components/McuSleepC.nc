/** For an application's own scheduler, whose taskLoop the simulator never runs. */
module McuSleepC {
  provides interface McuSleep;
}
implementation {
  async command void McuSleep.sleep() {
    host_warn("McuSleep.sleep returns at once here: time passes only when a mote has no task left");
  }
}
