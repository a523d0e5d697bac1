#include "SlottedPrivate.h"

/** One sender's use of the queue. */
interface SlottedClient {
  /** The caller fills in the buffer's header if this succeeds. The frame is given up when its <code>tries</code> have failed. */
  command error_t push(message_t* msg, am_addr_t dest, bool wantsAck, uint8_t tries);
  command error_t cancel(message_t* msg);

  /** Cancels all its frames. One that is in the radio gets no further try. */
  command void abandon();

  event void finished(message_t* msg, error_t error, uint8_t failures);
}
