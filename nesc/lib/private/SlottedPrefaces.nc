#include "SlottedPrivate.h"

/** Keeps a sender's frames from being taken for repeats. */
interface SlottedPrefaces {
  /** Whether the frame must follow a separator, or a waiver if it is not retried. */
  command bool needed(slotted_frame_t* frame);

  /** How often the waiver before it is sent if no ack comes. */
  command uint8_t waiverTries(slotted_frame_t* frame);

  /** The waiver before it was acked, or has had its tries. */
  command void waived(slotted_frame_t* frame, bool wasAcked);

  /** Makes a waiver needed before it, unless the last one got no ack. */
  command void waiveAgain(slotted_frame_t* frame);

  command void finished(slotted_frame_t* frame, bool went);
}
