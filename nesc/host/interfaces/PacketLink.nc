#define HOST_PACKET_LINK /* see HostRadioOptionsC */

/** Has the radio send a message until it is acked. Its addressee gets it once. The settings stay with the buffer. */
interface PacketLink {
  /** As in TinyOS's radio stacks, `count` includes the first attempt. */
  command void setRetries(message_t* buffer, uint16_t count);
  /** And as there, sendDone leaves the number of attempts that were made in its place. */
  command uint16_t getRetries(message_t* buffer);

  command void setRetryDelay(message_t* buffer, uint16_t millis);
  command uint16_t getRetryDelay(message_t* buffer);

  /** Ask in sendDone, which says SUCCESS even if no attempt was acked. */
  command bool wasDelivered(message_t* buffer);
}
