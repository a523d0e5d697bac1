configuration BarePowerC {
  provides interface SplitControl;
}
implementation {
  components BareRadioC;
  SplitControl = BareRadioC;
}
