#include "MDwarfPrivate.h"

/** What the link layer has to know of firings. */
interface FiringEvents {
  event void started();
  event void stopped();

  /** Whether the mote has promised not to move at this firing. */
  event bool stays();

  /** The mote has fired, and has planned its slot. Returns whether it has filled in a notice for the message. */
  event bool fired(mdwarf_notice_t* notice);

  /** The radio has finished with its firing message. */
  event void sent();

  /** A message of the firings' AM type has come, and <code>counted</code> unless it had to be ignored. Its notice may be NULL. */
  event void heard(message_t* msg, bool counted, mdwarf_notice_t* notice);
}
