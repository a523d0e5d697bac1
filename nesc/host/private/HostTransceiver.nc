/** What the driver says of the frame that the radio has. */
interface HostTransceiver {
  /** Answer with the ticks to back off for, or HOST_USUAL_BACKOFF. */
  event uint16_t channelBusy();
  /** HOST_ACKED, HOST_UNACKED or HOST_UNSENT. */
  event void sent(uint8_t fate);
}
