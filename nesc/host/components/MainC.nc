configuration MainC {
  provides interface Boot;
}
implementation {
  components HostMainP, HostSchedulerP, HostTimerP, HostRadioP, LedsC, MDwarfC;

  Boot = HostMainP;

  HostMainP.Scheduler -> HostSchedulerP;
  HostMainP.Clock -> HostTimerP;
  HostMainP.Radio -> HostRadioP;
  HostMainP.Leds -> LedsC;
  HostTimerP.Output -> HostMainP;
  HostRadioP.Output -> HostMainP;

  /* The simulator watches the slots beside the application. */
  HostMainP.Desync -> MDwarfC;
  HostMainP.TdmaSlot -> MDwarfC;
}
