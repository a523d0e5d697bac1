#include "MDwarf.h"

/** Runs desynchronization. The application starts the radio first. */
interface Desync {
  /**
   * Forgets all neighbours, listens for a period, and then fires once a period.
   *
   * @return EALREADY if it runs, EINVAL for a period of 0 or the broadcast id, and ESIZE if a payload cannot hold one
   *         neighbour.
   */
  command error_t start(mdwarf_settings_t settings);

  /** Stops firing, and closes an open slot. Neighbours close the gap once their entries for it expire. */
  command void stop();

  /** How many nodes are known within two hops. */
  command uint8_t neighbours();

  /** How often something was left aside for this reason since the start. A full table counts listed nodes too. */
  command uint32_t ignoredCount(mdwarf_reason_t reason);

  /** A firing message had no effect. */
  event void ignored(mdwarf_reason_t reason);
}
