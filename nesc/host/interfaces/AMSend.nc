/** The part of TinyOS's sender that the host has. The buffer is the radio's from an accepted send until sendDone. */
interface AMSend {
  command uint8_t maxPayloadLength();
  command void* getPayload(message_t* buffer, uint8_t length);
  command error_t send(am_addr_t dest, message_t* buffer, uint8_t length);

  event void sendDone(message_t* buffer, error_t result);
}
