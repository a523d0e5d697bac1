generic configuration AsyncStdControlDeferredPowerManagerC(uint32_t HOST_DELAY) {
  uses {
    interface AsyncStdControl;
    interface PowerDownCleanup;
    interface ResourceDefaultOwner;
    interface ArbiterInfo;
  }
}
implementation {
  components new HostAsyncPowerManagerP(TRUE, HOST_DELAY) as Manager, new HostDeadlineC();

  AsyncStdControl = Manager;
  PowerDownCleanup = Manager;
  ResourceDefaultOwner = Manager;
  ArbiterInfo = Manager;

  Manager.Idle -> HostDeadlineC;
}
