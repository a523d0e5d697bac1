/** The MTS300's buzzer, which reports on the channel SounderC. */
module SounderC {
  provides interface Mts300Sounder;
}
implementation {
  command void Mts300Sounder.beep(uint16_t millis) { dbg("SounderC", "Beep for %u ms.\n", millis); }
}
