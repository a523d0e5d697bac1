generic configuration AsyncStdControlPowerManagerC() {
  uses {
    interface AsyncStdControl;
    interface PowerDownCleanup;
    interface ResourceDefaultOwner;
    interface ArbiterInfo;
  }
}
implementation {
  components new HostAsyncPowerManagerP(FALSE, 0) as Manager;

  AsyncStdControl = Manager;
  PowerDownCleanup = Manager;
  ResourceDefaultOwner = Manager;
  ArbiterInfo = Manager;
}
