/** The fields of a message that HostRetryP goes by. */
module HostPacketLinkP {
  provides interface PacketLink;
}
implementation {
  command void PacketLink.setRetries(message_t* buffer, uint16_t count) {
#ifndef PACKET_LINK
    if (count > 0)
      host_warn("PacketLink retries here, but on a mote it does nothing unless the Makefile has -DPACKET_LINK");
#endif
    host_metadata(buffer)->maxRetries = count;
  }

  command void PacketLink.setRetryDelay(message_t* buffer, uint16_t millis) {
    host_metadata(buffer)->retryDelay = millis;
  }

  command uint16_t PacketLink.getRetries(message_t* buffer) { return host_metadata(buffer)->maxRetries; }
  command uint16_t PacketLink.getRetryDelay(message_t* buffer) { return host_metadata(buffer)->retryDelay; }
  command bool PacketLink.wasDelivered(message_t* buffer) { return host_metadata(buffer)->ack; }
}
