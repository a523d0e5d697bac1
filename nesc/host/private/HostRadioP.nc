#include "host_radio.h"

/** Hands frames to the simulator, which backs off, sends and acks. */
module HostRadioP {
  provides interface HostMedium as Medium;
  provides interface RadioBackoff[am_id_t type];
  uses interface HostTransceiver as Transceiver;
  uses interface ActiveMessageAddress as Own;
}
implementation {
  message_t* outgoing;
  norace uint16_t initialBackoff, congestionBackoff;
  norace bool wantsCca, isBackoffWired;

  void complete(error_t result) {
    outgoing = NULL;
    signal Medium.transmitted(result);
  }

  task void failed() {
    complete(FAIL);
  }

  void warnOfLackingSettings() {
#if defined(CC2420_DEF_RFPOWER)
    if (CC2420_DEF_RFPOWER < HOST_FULL_POWER)
      host_warn("mdwarf's platform lacks transmit power: CC2420_DEF_RFPOWER has no effect, and every frame goes out "
                "at 0 dBm");
#endif
#if defined(LOW_POWER_LISTENING) && defined(LPL_DEF_LOCAL_WAKEUP)
    if (LPL_DEF_LOCAL_WAKEUP > 0)
      host_warn_of_low_power_listening();
#endif
  }

  void askForBackoff(message_t* buffer, host_message_t* message) {
    initialBackoff = HOST_USUAL_BACKOFF;
    wantsCca = isBackoffWired = TRUE;
    signal RadioBackoff.requestInitialBackoff[message->type](buffer);
    signal RadioBackoff.requestCca[message->type](buffer);
    message->backoff = wantsCca ? initialBackoff : 0;
    message->skips_cca = !wantsCca;
#ifndef HOST_EXPERIMENT /* whose motes never set this backoff, and are quicker for not being asked */
    message->reports_congestion = isBackoffWired;
#endif
  }

  command error_t Medium.transmit(message_t* buffer, host_message_t* message) {
    if (message->length > HOST_FRAME_PAYLOAD) {
      host_warn_of_habit("send has a length of %u. TOSSIM sends that, and a mote's radio has room for %u",
                         message->length, HOST_FRAME_PAYLOAD);
      if (!host_like_tossim)
        return ESIZE;
    }
    if (host_fails(HOST_SEND_REFUSED))
      return FAIL;
    warnOfLackingSettings();
    host_header(buffer)->src = message->src = call Own.amAddress();
    host_header(buffer)->group = message->group = call Own.amGroup();
    host_metadata(buffer)->ack = FALSE;
    message->wants_ack = host_metadata(buffer)->wantsAck && message->dest != AM_BROADCAST_ADDR;
    askForBackoff(buffer, message);

    outgoing = buffer;
    if (host_fails(HOST_SEND_FAILS))
      post failed();
    else
      host_send(HOST_RADIO, message);
    return SUCCESS;
  }

  event uint16_t Transceiver.channelBusy() {
    congestionBackoff = HOST_USUAL_BACKOFF;
    if (outgoing != NULL)
      signal RadioBackoff.requestCongestionBackoff[host_header(outgoing)->type](outgoing);
    return congestionBackoff;
  }

  event void Transceiver.sent(uint8_t fate) {
    if (outgoing != NULL) {
      host_metadata(outgoing)->ack = fate == HOST_ACKED;
      complete(fate == HOST_UNSENT ? EBUSY : SUCCESS);
    }
  }

  command bool Medium.admits(const host_message_t* message) {
    host_last_frame.exists = TRUE;
    host_last_frame.src = message->src;
    host_last_frame.strength = message->strength;
    return message->group == call Own.amGroup() || host_like_tossim;
  }

  async command void RadioBackoff.setInitialBackoff[am_id_t type](uint16_t ticks) { initialBackoff = ticks; }
  async command void RadioBackoff.setCongestionBackoff[am_id_t type](uint16_t ticks) { congestionBackoff = ticks; }
  async command void RadioBackoff.setCca[am_id_t type](bool wanted) { wantsCca = wanted; }

  async event void Own.changed() {}

  default async event void RadioBackoff.requestInitialBackoff[am_id_t type](message_t* buffer) {}
  default async event void RadioBackoff.requestCongestionBackoff[am_id_t type](message_t* buffer) {}
  default async event void RadioBackoff.requestCca[am_id_t type](message_t* buffer) { isBackoffWired = FALSE; }
}
