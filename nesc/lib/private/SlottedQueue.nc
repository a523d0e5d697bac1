#include "SlottedPrivate.h"

/** The frames that wait, and their tries. A pointer to one holds until any is finished with. */
interface SlottedQueue {
  /** The next frame after <code>frame</code>, or the first after NULL, that is the oldest for its addressee. NULL if none is. */
  command slotted_frame_t* nextHead(slotted_frame_t* frame);
  command am_addr_t destOf(slotted_frame_t* frame);

  command void openSlot(bool isSettled, bool isAlone);

  /** Has a waiver go before each frame that wants no ack, if its addressee is fading. */
  command void seekAcks();

  /** Whether frames for other addressees go before it. */
  command bool givesWay(slotted_frame_t* frame);

  /** Whether its next try is of a separator or a waiver, which must go before it. */
  command bool needsPreface(slotted_frame_t* frame);
  command void beginTry(slotted_frame_t* frame);

  /** The frame of the try that has begun. */
  command slotted_frame_t* tried();

  /** Whether that try did its job. A waiver needs no ack for that. */
  command bool succeeded(uint8_t sent);

  /** Ends the try, and tells the sender if that is the end of the frame. */
  command void endTry(uint8_t sent);

  /** Finishes with a frame that was cancelled, and says whether there was one. */
  command bool dropCancelled();

  event void changed();
}
