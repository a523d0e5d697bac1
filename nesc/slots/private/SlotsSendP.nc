#include "Slots.h"

/**
 * Gives the link layer TinyOS's manners. A sender has one message at a time, which is on the air once unless PacketLink
 * asks for more. A missing ack is no error, and a radio that is off takes nothing.
 */
module SlotsSendP {
  provides {
    interface SplitControl;
    interface AMSend[am_id_t id, uint8_t sender];
    interface AMSend as SharedSend[am_id_t id]; /* all who wire to ActiveMessageC count as one sender */
  }
  uses {
    interface SplitControl as SubControl;
    interface SlottedClient as Client;
    interface Packet;
    interface AMPacket;
    interface PacketAcknowledgements as Acks;
  }
}
implementation {
  enum { SLOTS_SHARED = unique(UQ_SLOTTED_STOCK_SENDER), SLOTS_SENDERS = uniqueCount(UQ_SLOTTED_STOCK_SENDER) };

  typedef struct {
    message_t* msg;
    am_id_t id;
    bool requestsAck : 1;
    bool hasRetries : 1;
    bool isCancelled : 1;
  } place_t;

  place_t places[SLOTS_SENDERS];
  bool isOn;

  uint16_t retriesOf(message_t* msg) {
#ifdef SLOTS_HAS_RETRIES
    return slots_metadata(msg)->maxRetries;
#else
    return 0;
#endif
  }

  void setRetries(message_t* msg, uint16_t count) {
#ifdef SLOTS_HAS_RETRIES
    slots_metadata(msg)->maxRetries = count;
#endif
  }

  command error_t AMSend.send[am_id_t id, uint8_t sender](am_addr_t dest, message_t* msg, uint8_t length) {
    place_t* place = &places[sender];
    uint16_t retries = retriesOf(msg);
    bool requestsAck = slots_requests_ack(msg) || retries > 0;
    error_t error;

    if (slots_is_reserved(id)) {
      slots_warn("AM type 0x%02X is the link layer's own, so on the slots send says EINVAL for it", id);
      return EINVAL;
    }
    if (length > call Packet.maxPayloadLength())
      return ESIZE;
    if (place->msg != NULL)
      return EBUSY;
    if (!isOn)
      return EOFF;
    error = call Client.push(msg, dest, requestsAck && dest != AM_BROADCAST_ADDR, mdwarf_min(mdwarf_max(retries, 1), 255));
    if (error != SUCCESS)
      return error;
    call AMPacket.setDestination(msg, dest);
    call AMPacket.setType(msg, id);
    call Packet.setPayloadLength(msg, length);
    slots_metadata(msg)->ack = FALSE;
    /* The link layer makes PacketLink's tries, so the radio's stack must find none. */
    setRetries(msg, 0);
    place->msg = msg;
    place->id = id;
    place->requestsAck = requestsAck;
    place->hasRetries = retries > 0;
    place->isCancelled = FALSE;
    return SUCCESS;
  }

  command error_t AMSend.cancel[am_id_t id, uint8_t sender](message_t* msg) {
    if (places[sender].msg != msg || call Client.cancel(msg) != SUCCESS)
      return FAIL;
    places[sender].isCancelled = TRUE;
    return SUCCESS;
  }

  event void Client.finished(message_t* msg, error_t error, uint8_t failures) {
    place_t* place = places;
    while (place->msg != msg)
      place++;
    place->msg = NULL;

    /* The buffer is left as TinyOS leaves it: with its request, and with the count of the tries that were made. */
    if (place->requestsAck)
      call Acks.requestAck(msg);
    if (place->hasRetries)
      setRetries(msg, mdwarf_max(failures + (error == SUCCESS), 1));
    if (error == ENOACK)
      error = SUCCESS;
    else if (error == ECANCEL && !place->isCancelled)
      error = EOFF;

    if (place == places + SLOTS_SHARED)
      signal SharedSend.sendDone[place->id](msg, error);
    else
      signal AMSend.sendDone[place->id, place - places](msg, error);
  }

  command error_t SplitControl.start() {
    return call SubControl.start();
  }

  command error_t SplitControl.stop() {
    return call SubControl.stop();
  }

  event void SubControl.startDone(error_t error) {
    isOn = error == SUCCESS;
    signal SplitControl.startDone(error);
  }

  event void SubControl.stopDone(error_t error) {
    isOn = FALSE;
    call Client.abandon();
    signal SplitControl.stopDone(error);
  }

  command uint8_t AMSend.maxPayloadLength[am_id_t id, uint8_t sender]() {
    return call Packet.maxPayloadLength();
  }

  command void* AMSend.getPayload[am_id_t id, uint8_t sender](message_t* msg, uint8_t length) {
    return call Packet.getPayload(msg, length);
  }

  command error_t SharedSend.send[am_id_t id](am_addr_t dest, message_t* msg, uint8_t length) {
    return call AMSend.send[id, SLOTS_SHARED](dest, msg, length);
  }

  command error_t SharedSend.cancel[am_id_t id](message_t* msg) { return call AMSend.cancel[id, SLOTS_SHARED](msg); }
  command uint8_t SharedSend.maxPayloadLength[am_id_t id]() { return call Packet.maxPayloadLength(); }
  command void* SharedSend.getPayload[am_id_t id](message_t* msg, uint8_t length) { return call Packet.getPayload(msg, length); }

  default event void AMSend.sendDone[am_id_t id, uint8_t sender](message_t* msg, error_t error) {}
  default event void SharedSend.sendDone[am_id_t id](message_t* msg, error_t error) {}
  default event void SplitControl.startDone(error_t error) {}
  default event void SplitControl.stopDone(error_t error) {}
}
