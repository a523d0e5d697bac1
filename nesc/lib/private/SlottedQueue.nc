#include "SlottedPrivate.h"

/** The frames that wait, and the tries of the oldest. */
interface SlottedQueue {
  /** NULL if none waits. */
  command slotted_frame_t* oldest();
  command uint8_t failures();

  /** Whether the next try of the oldest frame is of a separator or a waiver, which must go before it. */
  command bool needsPreface();
  command void beginTry();

  /** Ends the try, and tells the sender if that is the end of the frame. */
  command void endTry(bool succeeded, bool wasAcked);

  /** Finishes with the oldest frame if it was cancelled, and says so. */
  command bool dropCancelled();

  event void changed();
}
