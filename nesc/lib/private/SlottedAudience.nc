#include "SlottedPrivate.h"

/** What a sleeping mote tells its neighbours of its slot, and so knows of when they listen. Times are in ticks. */
interface SlottedAudience {
  command void reset();

  /** Whether it listens to every firing. */
  command bool isRegular(am_addr_t dest);

  /** Whether it is not regular, or soon will not be. */
  command bool isFading(am_addr_t dest);

  command bool isRollCall();

  /** Whether it woke for the last firing. */
  command bool listens(am_addr_t dest);

  /** The mote has fired, and has promised to rest for some more firings. Returns whether it gives the notice. */
  command bool open(bool callsRoll, uint8_t rest, mdwarf_notice_t* notice);

  /** The firing message has left. */
  command void begin();

  /** Moves <code>start</code> on to the first instant at which <code>dest</code> listens for a frame, if there is one. */
  command bool findChance(am_addr_t dest, uint32_t* start);

  /** A try has ended. <code>isAnswered</code> unless it asked for an ack and got none, or was not sent. */
  command void tried(am_addr_t dest, bool isAnswered);

  /** A frame that asked for an ack got one, or did not. */
  command void countAck(am_addr_t dest, bool isAcked);

  /** That node has knocked, so it may have rebooted. */
  command void forget(am_addr_t id);

  /** Takes note of what waits, whenever the radio is free. */
  command void watch();

  /** No frame follows at once. */
  command void pause();
}
