generic configuration HostStreamC() {
  provides interface ReadStream<uint16_t>;
}
implementation {
  components new HostStreamP(), new HostDeadlineC();
  ReadStream = HostStreamP;
  HostStreamP.Sample -> HostDeadlineC;
}
