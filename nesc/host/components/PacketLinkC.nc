configuration PacketLinkC {
  provides interface PacketLink;
}
implementation {
  components HostPacketLinkP;
  PacketLink = HostPacketLinkP;
}
