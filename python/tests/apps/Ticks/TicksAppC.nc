configuration TicksAppC {}
implementation {
  components TicksP, MainC, new TimerMilliC();
  TicksP.Boot -> MainC;
  TicksP.Timer -> TimerMilliC;
}
