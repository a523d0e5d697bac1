#ifndef HOST_RADIO_H
#define HOST_RADIO_H

/* The CC2420's level for 0 dBm. */
enum { HOST_FULL_POWER = 31 };

/* The last frame that reached the radio. */
norace struct {
  bool exists;
  uint16_t src;
  int8_t strength;
} host_last_frame;

static inline void host_warn_of_low_power_listening() {
  host_warn("mdwarf's platform lacks low-power listening: a wake-up interval has no effect, and the radio stays on");
}

#endif
