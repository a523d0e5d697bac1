generic configuration StdControlPowerManagerC() {
  uses {
    interface StdControl;
    interface PowerDownCleanup;
    interface ResourceDefaultOwner;
    interface ArbiterInfo;
  }
}
implementation {
  components new HostPowerManagerP(FALSE, 0) as Manager, new HostStdControlP();

  StdControl = HostStdControlP;
  PowerDownCleanup = Manager;
  ResourceDefaultOwner = Manager;
  ArbiterInfo = Manager;

  Manager.SplitControl -> HostStdControlP;
}
