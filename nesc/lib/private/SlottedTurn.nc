#include "SlottedPrivate.h"

/** What the mote may send in its present slot. */
interface SlottedTurn {
  command void reset();
  command void open(bool hasFrames);

  /** Whether a frame may be tried at <code>start</code>. <code>awaitsAck</code> is of this try, which may be a waiver. */
  command bool allows(slotted_frame_t* frame, uint8_t length, bool awaitsAck, uint32_t start);

  command void beginTry();
  command void succeeded();
}
