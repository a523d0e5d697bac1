interface Mts300Sounder {
  command void beep(uint16_t millis);
}
