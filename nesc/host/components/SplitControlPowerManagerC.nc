generic configuration SplitControlPowerManagerC() {
  uses {
    interface SplitControl;
    interface PowerDownCleanup;
    interface ResourceDefaultOwner;
    interface ArbiterInfo;
  }
}
implementation {
  components new HostPowerManagerP(FALSE, 0) as Manager;

  SplitControl = Manager;
  PowerDownCleanup = Manager;
  ResourceDefaultOwner = Manager;
  ArbiterInfo = Manager;
}
