generic configuration StdControlDeferredPowerManagerC(uint32_t HOST_DELAY) {
  uses {
    interface StdControl;
    interface PowerDownCleanup;
    interface ResourceDefaultOwner;
    interface ArbiterInfo;
  }
}
implementation {
  components new HostPowerManagerP(TRUE, HOST_DELAY) as Manager, new HostStdControlP(), new HostDeadlineC();

  StdControl = HostStdControlP;
  PowerDownCleanup = Manager;
  ResourceDefaultOwner = Manager;
  ArbiterInfo = Manager;

  Manager.SplitControl -> HostStdControlP;
  Manager.Idle -> HostDeadlineC;
}
