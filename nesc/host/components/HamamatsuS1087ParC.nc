generic configuration HamamatsuS1087ParC() {
  provides interface Read<uint16_t>;
  provides interface ReadStream<uint16_t>;
}
implementation {
  components new HostSensorP(), new HostStreamC();
  Read = HostSensorP;
  ReadStream = HostStreamC;
}
