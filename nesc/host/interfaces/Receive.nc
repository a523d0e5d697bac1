/** The handler returns the buffer that the radio may fill next. */
interface Receive {
  event message_t* receive(message_t* buffer, void* payload, uint8_t length);
}
