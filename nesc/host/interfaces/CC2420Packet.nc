interface CC2420Packet {
  /** The strength in dBm plus 45, as the chip reports it. */
  async command int8_t getRssi(message_t* buffer);
  /** From 50 to 110. Here it follows from the strength alone. */
  async command uint8_t getLqi(message_t* buffer);

  /** Kept with the message. Every frame still goes out at 0 dBm, as in TOSSIM, and a warning says so. */
  async command void setPower(message_t* buffer, uint8_t level);
  async command uint8_t getPower(message_t* buffer);
}
