#include "host_time.h"

/** Sends a message again until it is acked, as often as PacketLink has asked (TEP 127). */
module HostRetryP {
  provides interface HostMedium as Medium;
  uses interface HostMedium as Lower;
  uses interface HostDeadline as Pause;
}
implementation {
  message_t* outgoing; /* NULL unless it has retries */
  host_message_t underWay;
  uint16_t attempts;

  command error_t Medium.transmit(message_t* buffer, host_message_t* message) {
    outgoing = host_metadata(buffer)->maxRetries > 0 ? buffer : NULL;
    if (outgoing != NULL) {
      host_metadata(buffer)->wantsAck = TRUE;
      /* The run's time, in steps far shorter than a frame, and not a count: that would start again after a reboot. */
      message->sequence = host_time >> 16 | 1;
      underWay = *message;
      attempts = 0;
    }
    return call Lower.transmit(buffer, message);
  }

  void conclude(error_t result) {
    message_metadata_t* metadata = host_metadata(outgoing);
    if (++attempts < metadata->maxRetries && !metadata->ack) {
      call Pause.set(host_tick_after(HOST_MILLI, metadata->retryDelay));
    } else {
      metadata->maxRetries = attempts;
      signal Medium.transmitted(result);
    }
  }

  event void Lower.transmitted(error_t result) {
    if (outgoing != NULL)
      conclude(result);
    else
      signal Medium.transmitted(result);
  }

  event void Pause.reached() {
    if (call Lower.transmit(outgoing, &underWay) != SUCCESS)
      conclude(FAIL);
  }

  command bool Medium.admits(const host_message_t* message) { return call Lower.admits(message); }
}
