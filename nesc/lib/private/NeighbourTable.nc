#include "MDwarfPrivate.h"

/** The nodes known within two hops, in order of id. A pointer into the table holds until the next admission. */
interface NeighbourTable {
  command void clear();
  command uint8_t size();
  command uint8_t directCount();

  /** The phase of the entry in <code>row</code>, counted from <code>own</code>. */
  command uint16_t phaseFrom(uint16_t own, uint8_t row);

  command mdwarf_gaps_t gapsAround(uint16_t own);

  command mdwarf_neighbour_t* at(uint8_t row);

  /** NULL if it is not there. */
  command mdwarf_neighbour_t* find(uint16_t id);

  /** The mean memory of the one-hop neighbours, or 0 if there is none. */
  command uint8_t usualMemory();

  /**
   * Finds or makes an entry. In a full table, a node that was <code>heard</code> directly takes the place of the
   * two-hop neighbour nearest to expiry.
   *
   * @return NULL if there is no room
   */
  command mdwarf_neighbour_t* admit(uint16_t id, bool heard);

  /** Counts off a period, and forgets the nodes whose time is up. */
  command void age();

  /**
   * Lists one-hop neighbours. When not all fit, each call goes on where the last one stopped.
   *
   * @return how many, up to <code>room</code>
   */
  command uint8_t list(uint16_t own, firing_entry_t* entries, uint8_t room);

  /** The same in a rotation of its own. Those who hear only the roll calls must not miss anyone through these. */
  command uint8_t spareList(uint16_t own, firing_entry_t* entries, uint8_t room);

  /** The same in order of id. When not all fit, it takes those whose news is most urgent. */
  command uint8_t urgentList(uint16_t own, firing_entry_t* entries, uint8_t room);
}
