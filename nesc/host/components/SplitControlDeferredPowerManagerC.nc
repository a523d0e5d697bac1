generic configuration SplitControlDeferredPowerManagerC(uint32_t HOST_DELAY) {
  uses {
    interface SplitControl;
    interface PowerDownCleanup;
    interface ResourceDefaultOwner;
    interface ArbiterInfo;
  }
}
implementation {
  components new HostPowerManagerP(TRUE, HOST_DELAY) as Manager, new HostDeadlineC();

  SplitControl = Manager;
  PowerDownCleanup = Manager;
  ResourceDefaultOwner = Manager;
  ArbiterInfo = Manager;

  Manager.Idle -> HostDeadlineC;
}
