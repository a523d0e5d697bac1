configuration StuckAppC {}
implementation {
  components MainC, StuckP;
  StuckP.Boot -> MainC;
}
