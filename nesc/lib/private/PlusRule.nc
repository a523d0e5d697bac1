#include "MDwarfPrivate.h"

/** mdwarf-plus. */
interface PlusRule {
  command void reset(uint16_t id);

  /**
   * Updates the sender's entry for a message that was <code>heard</code> at that phase.
   *
   * @param likely the phase of the firing, if the radio took its usual time
   * @return the best estimate of that phase
   */
  command uint16_t track(mdwarf_neighbour_t* entry, firing_msg_t* msg, uint16_t heard, uint16_t likely);

  /**
   * How far a mote at phase <code>own</code> moves.
   *
   * @param unheard no neighbour that could have listed this mote did
   */
  command int16_t decide(uint16_t own, bool unheard);
}
