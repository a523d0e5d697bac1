#include "Slots.h"

/** Hands frames to the radio. The link layer gives it one at a time, and a firing message may come on top of that. */
module BareSendP {
  provides {
    interface AMSend[am_id_t id];
    interface AMSend as AnyType; /* takes the type from the buffer */
    interface RadioBackoff[am_id_t id];
  }
  uses {
    interface AMSend as SubSend[am_id_t id];
    interface RadioBackoff as SubBackoff[am_id_t id];
    interface Packet;
    interface AMPacket;
  }
}
implementation {
  message_t *inRadio, *waiting;

  error_t handOver(message_t* msg) {
    error_t error = call SubSend.send[call AMPacket.type(msg)](call AMPacket.destination(msg), msg, call Packet.payloadLength(msg));
    inRadio = error == SUCCESS ? msg : NULL;
    return error;
  }

  void tell(message_t* msg, error_t error) {
    am_id_t id = call AMPacket.type(msg);
    if (slots_is_reserved(id))
      signal AMSend.sendDone[id](msg, error);
    else
      signal AnyType.sendDone(msg, error); /* for a SlottedSenderC too, since both lead to the link layer */
  }

  command error_t AMSend.send[am_id_t id](am_addr_t dest, message_t* msg, uint8_t length) {
    if (waiting != NULL)
      return EBUSY;
    call AMPacket.setType(msg, id);
    call AMPacket.setDestination(msg, dest);
    call Packet.setPayloadLength(msg, length);
    if (inRadio == NULL)
      return handOver(msg);
    waiting = msg;
    return SUCCESS;
  }

  command error_t AnyType.send(am_addr_t dest, message_t* msg, uint8_t length) {
    return call AMSend.send[call AMPacket.type(msg)](dest, msg, length);
  }

  event void SubSend.sendDone[am_id_t id](message_t* msg, error_t error) {
    message_t* next = waiting;
    bool isRefused;
    inRadio = waiting = NULL;
    isRefused = next != NULL && handOver(next) != SUCCESS;
    tell(msg, error);
    if (isRefused)
      tell(next, FAIL);
  }

  /* The slot has the last word on the initial backoff. */
  async event void SubBackoff.requestInitialBackoff[am_id_t id](message_t* msg) {
    signal RadioBackoff.requestInitialBackoff[id](msg);
    if (MDWARF_SKIPS_BACKOFF)
      call SubBackoff.setInitialBackoff[id](0);
  }

  async event void SubBackoff.requestCongestionBackoff[am_id_t id](message_t* msg) {
    signal RadioBackoff.requestCongestionBackoff[id](msg);
  }

  async event void SubBackoff.requestCca[am_id_t id](message_t* msg) {
    signal RadioBackoff.requestCca[id](msg);
  }

  async command void RadioBackoff.setInitialBackoff[am_id_t id](uint16_t time) { call SubBackoff.setInitialBackoff[id](time); }
  async command void RadioBackoff.setCongestionBackoff[am_id_t id](uint16_t time) { call SubBackoff.setCongestionBackoff[id](time); }
  async command void RadioBackoff.setCca[am_id_t id](bool checks) { call SubBackoff.setCca[id](checks); }

  command error_t AMSend.cancel[am_id_t id](message_t* msg) { return FAIL; }
  command uint8_t AMSend.maxPayloadLength[am_id_t id]() { return call Packet.maxPayloadLength(); }
  command void* AMSend.getPayload[am_id_t id](message_t* msg, uint8_t length) { return call Packet.getPayload(msg, length); }
  command error_t AnyType.cancel(message_t* msg) { return FAIL; }
  command uint8_t AnyType.maxPayloadLength() { return call Packet.maxPayloadLength(); }
  command void* AnyType.getPayload(message_t* msg, uint8_t length) { return call Packet.getPayload(msg, length); }

  default event void AMSend.sendDone[am_id_t id](message_t* msg, error_t error) {}
  default async event void RadioBackoff.requestInitialBackoff[am_id_t id](message_t* msg) {}
  default async event void RadioBackoff.requestCongestionBackoff[am_id_t id](message_t* msg) {}
  default async event void RadioBackoff.requestCca[am_id_t id](message_t* msg) {}
}
