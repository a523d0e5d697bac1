configuration ActiveMessageC {
  provides interface SplitControl;
}
implementation {
  components HostRadioP;
  SplitControl = HostRadioP;
}
