generic configuration PhotoStreamC() {
  provides interface ReadStream<uint16_t>;
}
implementation {
  components new HostStreamC();
  ReadStream = HostStreamC;
}
