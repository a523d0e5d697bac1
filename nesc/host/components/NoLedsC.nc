/** For a component whose LEDs are not wanted. */
module NoLedsC {
  provides interface Leds;
  provides interface Init;
}
implementation {
  command error_t Init.init() { return SUCCESS; }

  async command uint8_t Leds.get() { return 0; }
  async command void Leds.set(uint8_t bits) {}

  async command void Leds.led0On() {}
  async command void Leds.led1On() {}
  async command void Leds.led2On() {}

  async command void Leds.led0Off() {}
  async command void Leds.led1Off() {}
  async command void Leds.led2Off() {}

  async command void Leds.led0Toggle() {}
  async command void Leds.led1Toggle() {}
  async command void Leds.led2Toggle() {}
}
