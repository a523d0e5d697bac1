#include "SlottedPrivate.h"

generic module SlottedSenderP(am_id_t id) {
  provides {
    interface AMSend;
    interface PacketAcknowledgements as Acks;
  }
  uses {
    interface SlottedClient as Client;
    interface Packet;
    interface AMPacket;
    interface PacketAcknowledgements as SubAcks;
  }
}
implementation {
  norace bool sendsOnce;

  command error_t AMSend.send(am_addr_t dest, message_t* msg, uint8_t length) {
    error_t error;
    if (length > call Packet.maxPayloadLength())
      return ESIZE;
    if (id == AM_FIRING_MSG || id == AM_SLOTTED_CONTROL_MSG)
      return EINVAL;
    /* The queue looks at the buffer only in a later task, and one that already waits must stay as it is. */
    error = call Client.push(msg, dest, !sendsOnce && dest != AM_BROADCAST_ADDR, SLOTTED_MOST_TRIES);
    if (error == SUCCESS) {
      call AMPacket.setDestination(msg, dest);
      call AMPacket.setType(msg, id);
      call Packet.setPayloadLength(msg, length);
    }
    return error;
  }

  command error_t AMSend.cancel(message_t* msg) {
    return call Client.cancel(msg);
  }

  command uint8_t AMSend.maxPayloadLength() {
    return call Packet.maxPayloadLength();
  }

  command void* AMSend.getPayload(message_t* msg, uint8_t length) {
    return call Packet.getPayload(msg, length);
  }

  async command error_t Acks.requestAck(message_t* msg) {
    sendsOnce = FALSE;
    return SUCCESS;
  }

  async command error_t Acks.noAck(message_t* msg) {
    sendsOnce = TRUE;
    return SUCCESS;
  }

  async command bool Acks.wasAcked(message_t* msg) {
    return call SubAcks.wasAcked(msg);
  }

  event void Client.finished(message_t* msg, error_t error, uint8_t failures) {
    signal AMSend.sendDone(msg, error);
  }
}
