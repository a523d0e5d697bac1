#define HOST_LOW_POWER_LISTENING /* see HostRadioOptionsC */

/** How often a radio wakes to listen; 0 is always on. Here every radio is, as in TOSSIM, and a warning says so. */
interface LowPowerListening {
  command void setLocalWakeupInterval(uint16_t millis);
  command uint16_t getLocalWakeupInterval();

  /* That of a message's addressee. */
  command void setRemoteWakeupInterval(message_t* buffer, uint16_t millis);
  command uint16_t getRemoteWakeupInterval(message_t* buffer);
}
