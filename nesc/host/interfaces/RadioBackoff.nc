/** The radio asks before each frame, and each setter counts only inside its own event. Times are in 1/32768 s. */
interface RadioBackoff {
  async event void requestInitialBackoff(message_t* buffer);
  async command void setInitialBackoff(uint16_t ticks);

  /** A frame that goes without the check for a clear channel has no backoff either. */
  async event void requestCca(message_t* buffer);
  async command void setCca(bool wanted);

  /** Asked each time that the channel is found busy. */
  async event void requestCongestionBackoff(message_t* buffer);
  async command void setCongestionBackoff(uint16_t ticks);
}
