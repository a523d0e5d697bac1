/** Says what each LED does on the channel LedsC, in TOSSIM's words. */
module LedsC {
  provides interface Leds;
}
implementation {
  norace uint8_t lit;

  void light(uint8_t led, bool on) {
    lit = (lit & ~(1 << led)) | on << led;
    dbg("LedsC", "LEDS: Led%u %s.\n", led, on ? "on" : "off");
  }

  async command uint8_t Leds.get() { return lit; }

  async command void Leds.set(uint8_t bits) {
    uint8_t led;
    for (led = 0; led < 3; led++)
      light(led, bits >> led & 1);
  }

  async command void Leds.led0On() { light(0, TRUE); }
  async command void Leds.led1On() { light(1, TRUE); }
  async command void Leds.led2On() { light(2, TRUE); }

  async command void Leds.led0Off() { light(0, FALSE); }
  async command void Leds.led1Off() { light(1, FALSE); }
  async command void Leds.led2Off() { light(2, FALSE); }

  async command void Leds.led0Toggle() { light(0, !(lit & LEDS_LED0)); }
  async command void Leds.led1Toggle() { light(1, !(lit & LEDS_LED1)); }
  async command void Leds.led2Toggle() { light(2, !(lit & LEDS_LED2)); }
}
