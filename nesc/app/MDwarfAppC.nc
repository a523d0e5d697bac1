/**
 * The reference mote. LED 0 toggles at each firing, LED 1 is on during a settled slot, and LED 2 toggles at each
 * message that had to be ignored. All three stay on if the settings are unusable.
 */
configuration MDwarfAppC {}
implementation {
  components MDwarfAppP as App, MainC, LedsC, ActiveMessageC, MDwarfC;

  App.Boot -> MainC;
  App.Leds -> LedsC;
  App.RadioControl -> ActiveMessageC;
  App.Desync -> MDwarfC;
  App.TdmaSlot -> MDwarfC;
}
