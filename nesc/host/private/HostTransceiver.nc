/** What the driver says of the frame that the radio has. */
interface HostTransceiver {
  /** Answer with the ticks to back off for, or HOST_USUAL_BACKOFF. */
  event uint16_t channelBusy();
  event void sent(bool acked);
}
