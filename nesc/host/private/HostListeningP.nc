#include "host_radio.h"

/** Keeps the intervals of low-power listening, and says that they do nothing. */
module HostListeningP {
  provides interface LowPowerListening;
}
implementation {
#ifdef LPL_DEF_LOCAL_WAKEUP
  uint16_t localInterval = LPL_DEF_LOCAL_WAKEUP;
#else
  uint16_t localInterval;
#endif

  uint16_t warnedOf(uint16_t millis) {
    if (millis > 0)
      host_warn_of_low_power_listening();
    return millis;
  }

  command void LowPowerListening.setLocalWakeupInterval(uint16_t millis) { localInterval = warnedOf(millis); }
  command uint16_t LowPowerListening.getLocalWakeupInterval() { return localInterval; }

  command void LowPowerListening.setRemoteWakeupInterval(message_t* buffer, uint16_t millis) {
    host_metadata(buffer)->rxInterval = warnedOf(millis);
  }

  command uint16_t LowPowerListening.getRemoteWakeupInterval(message_t* buffer) {
    return host_metadata(buffer)->rxInterval;
  }
}
