/* Of TOSSIM's table of links, a mote here knows only what it has just heard. */
#ifndef HOST_SIM_GAIN_H
#define HOST_SIM_GAIN_H

#include "host_radio.h"

static inline double sim_gain_value(int src, int dest) {
  if (!host_last_frame.exists || src != host_last_frame.src || dest != host_node)
    host_fail("it asks sim_gain_value of a link other than its last frame's, which mdwarf's platform cannot answer");
  host_warn("sim_gain_value gives the strength of the last frame, in whole dBm and with its noise, and not the link's "
            "gain");
  return host_last_frame.strength;
}

#endif
