#include "MDwarfPrivate.h"

/** mdwarf-plus. */
interface PlusRule {
  command void reset(uint16_t id);

  /** The mean memory of the mote's links, as of its last firing. */
  command uint8_t usualMemory();

  command void heardList(mdwarf_list_t* list);

  /** Every resting neighbour has had a roll call since this was last called. */
  command void countResting();

  /** Whether short lists have left the mote out for longer than loss explains. Call it once a period. */
  command bool isOverlooked(bool listed);

  /**
   * How far a mote at phase <code>own</code> moves.
   *
   * @param unheard no neighbour that could have listed this mote did
   * @param stays it has promised to rest
   */
  command int16_t decide(uint16_t own, bool unheard, bool stays);
}
