#include "SlottedPrivate.h"

/** What the mote may send in its present slot. */
interface SlottedTurn {
  command void reset();
  command void open(bool hasFrames);

  /** Sleeping neighbours do not wait through a pause. */
  command void close();

  /** Whether a frame may be tried now. If so, it counts as tried. <code>awaitsAck</code> is of this try, which may be a waiver. */
  command bool admit(am_addr_t dest, uint8_t length, bool wantsAck, bool awaitsAck);

  command void tried(bool succeeded);
}
