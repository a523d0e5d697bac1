/** A device with one client, and all that a power manager is wired to. */
generic configuration DeviceC(char title[]) {
  provides {
    interface SplitControl;
    interface StdControl;
    interface AsyncStdControl;
    interface PowerDownCleanup;
    interface ResourceDefaultOwner;
    interface ArbiterInfo;
  }
}
implementation {
  components new DeviceP(title), new FcfsArbiterC(title), MainC, LocalTimeMilliC;
  components new TimerMilliC() as Switching, new TimerMilliC() as Script;

  SplitControl = DeviceP;
  StdControl = DeviceP;
  AsyncStdControl = DeviceP;
  PowerDownCleanup = DeviceP;
  ResourceDefaultOwner = FcfsArbiterC;
  ArbiterInfo = FcfsArbiterC;

  DeviceP.Boot -> MainC;
  DeviceP.Resource -> FcfsArbiterC.Resource[unique(title)];
  DeviceP.Switching -> Switching;
  DeviceP.Script -> Script;
  DeviceP.LocalTime -> LocalTimeMilliC;
}
