/** To HostPowerManagerP, a StdControl is a SplitControl that is always there already. As on TinyOS, it cannot fail. */
generic module HostStdControlP() {
  provides interface SplitControl;
  uses interface StdControl;
}
implementation {
  command error_t SplitControl.start() {
    call StdControl.start();
    return EALREADY;
  }

  command error_t SplitControl.stop() {
    call StdControl.stop();
    return EALREADY;
  }
}
