/** As PacketLink. */
interface LowPowerListening {
  command void other();
}
