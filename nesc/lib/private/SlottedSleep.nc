#include "SlottedPrivate.h"

/** When a sleeping mote has to listen. Times are in ticks. */
interface SlottedSleep {
  command void reset();

  /** The mote has fired. If <code>hasDeaf</code>, the addressee <code>deaf</code> seems not to wake for it. */
  command void fired(bool hasDeaf, am_addr_t deaf);

  /** Listen for a whole period. */
  command void search();
  command bool searches();

  /** A frame has just ended, so another may follow. That takes longer if an ack or a knock comes between. */
  command void linger(bool comesBetween);

  /** A neighbour has just fired, and its notice may be NULL. Returns whether a frame for this mote may follow at once. */
  command bool heardFiring(am_addr_t id, mdwarf_notice_t* notice);

  /** Data has come, or what goes before data. */
  command void heardData(am_addr_t id, bool isUnicast);

  /** Whether a knock is due, and at whom. */
  command bool takeKnock(am_addr_t* dest);

  /**
   * Whether the radio must be on now.
   *
   * @param wait how long it is until the mote next sends; it is cut to when this has to be asked again
   */
  command bool plan(uint32_t now, int32_t* wait);
}
