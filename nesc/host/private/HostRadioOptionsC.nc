/**
 * PacketLink and LowPowerListening, for ActiveMessageC. TOSSIM's has neither, so an application may have an interface
 * of its own by either name. That one is left unconnected, as nothing here could implement it.
 */
configuration HostRadioOptionsC {
  provides interface PacketLink;
  provides interface LowPowerListening;
#ifndef HOST_PACKET_LINK
  uses interface PacketLink as NoPacketLink;
#endif
#ifndef HOST_LOW_POWER_LISTENING
  uses interface LowPowerListening as NoLowPowerListening;
#endif
}
implementation {
#ifdef HOST_PACKET_LINK
  components HostPacketLinkP;
  PacketLink = HostPacketLinkP;
#else
  PacketLink = NoPacketLink;
#endif

#ifdef HOST_LOW_POWER_LISTENING
  components HostListeningP;
  LowPowerListening = HostListeningP;
#else
  LowPowerListening = NoLowPowerListening;
#endif
}
