module LedsC {
  provides interface Leds;
}
implementation {
  norace uint8_t lit;

  async command void Leds.set(uint8_t bits) { lit = bits & 7; }
  async command uint8_t Leds.get() { return lit; }

  async command void Leds.led0On() { lit |= 1; }
  async command void Leds.led1On() { lit |= 2; }
  async command void Leds.led2On() { lit |= 4; }

  async command void Leds.led0Off() { lit &= ~1; }
  async command void Leds.led1Off() { lit &= ~2; }
  async command void Leds.led2Off() { lit &= ~4; }

  async command void Leds.led0Toggle() { lit ^= 1; }
  async command void Leds.led1Toggle() { lit ^= 2; }
  async command void Leds.led2Toggle() { lit ^= 4; }
}
