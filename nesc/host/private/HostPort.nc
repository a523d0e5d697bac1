/** The driver's side of the radio, or of the serial line. */
interface HostPort {
  /** Returns whether the port took it. */
  command bool deliver(const host_message_t* message);
}
