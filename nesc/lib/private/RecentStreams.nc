#include "SlottedPrivate.h"

/** A note on each of the streams that were used last. A stream is the frames of one AM type to or from one node. */
interface RecentStreams<note_t> {
  /** NULL if it is not among them. */
  command note_t* get(am_addr_t peer, am_id_t type);

  /** Makes it the latest, at the cost of the oldest if need be. The caller must fill in the note of a new one. */
  command note_t* touch(am_addr_t peer, am_id_t type);
}
