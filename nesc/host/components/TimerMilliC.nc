generic configuration TimerMilliC() {
  provides interface Timer<TMilli>;
}
implementation {
  components HostTimerP;
  Timer = HostTimerP.Timer[unique("HostTimer")];
}
