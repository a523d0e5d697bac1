/** The fields of a message. The serial line has no addresses and no acks. */
generic module HostPacketP(uint8_t HOST_PORT) {
  provides {
    interface Packet;
    interface AMPacket;
    interface PacketAcknowledgements as Acks;
  }
  uses interface ActiveMessageAddress as Own;
}
implementation {
  /* To set what is there already changes nothing. */
  message_header_t* edited(message_t* buffer, bool changes) {
    if (changes)
      host_watch(HOST_EDITED, buffer, buffer->data, 0);
    return host_header(buffer);
  }

  command uint8_t Packet.maxPayloadLength() { return HOST_PAYLOAD_LIMIT; }
  command uint8_t Packet.payloadLength(message_t* buffer) { return host_header(buffer)->length; }

  command void Packet.setPayloadLength(message_t* buffer, uint8_t length) {
    edited(buffer, length != host_header(buffer)->length)->length = length;
  }

  command void* Packet.getPayload(message_t* buffer, uint8_t length) {
    host_open_payload(buffer->data);
    return length <= HOST_PAYLOAD_LIMIT ? (void*)buffer->data : NULL;
  }

  command void Packet.clear(message_t* buffer) {
    memset(edited(buffer, TRUE), 0, sizeof buffer->header);
    memset(buffer->metadata, 0, sizeof buffer->metadata);
  }

  command am_addr_t AMPacket.address() { return HOST_PORT == HOST_RADIO ? call Own.amAddress() : 0; }
  command am_group_t AMPacket.localGroup() { return call Own.amGroup(); }

  command bool AMPacket.isForMe(message_t* buffer) {
    am_addr_t dest = host_header(buffer)->dest;
    return HOST_PORT != HOST_RADIO || dest == AM_BROADCAST_ADDR || dest == call Own.amAddress();
  }

  command am_addr_t AMPacket.source(message_t* buffer) { return host_header(buffer)->src; }
  command am_addr_t AMPacket.destination(message_t* buffer) { return host_header(buffer)->dest; }
  command am_group_t AMPacket.group(message_t* buffer) { return host_header(buffer)->group; }
  command am_id_t AMPacket.type(message_t* buffer) { return host_header(buffer)->type; }

  command void AMPacket.setSource(message_t* buffer, am_addr_t value) { host_header(buffer)->src = value; }
  command void AMPacket.setGroup(message_t* buffer, am_group_t value) { host_header(buffer)->group = value; }

  command void AMPacket.setDestination(message_t* buffer, am_addr_t value) {
    edited(buffer, value != host_header(buffer)->dest)->dest = value;
  }

  command void AMPacket.setType(message_t* buffer, am_id_t value) {
    edited(buffer, value != host_header(buffer)->type)->type = value;
  }

  async command error_t Acks.requestAck(message_t* buffer) {
    if (HOST_PORT != HOST_RADIO)
      return FAIL;
    host_metadata(buffer)->wantsAck = TRUE;
    return SUCCESS;
  }

  async command error_t Acks.noAck(message_t* buffer) {
    host_metadata(buffer)->wantsAck = FALSE;
    return SUCCESS;
  }

  async command bool Acks.wasAcked(message_t* buffer) { return HOST_PORT == HOST_RADIO && host_metadata(buffer)->ack; }

  async event void Own.changed() {}
}
