/** The usual way to choose a sensor. */
generic configuration DemoSensorC() {
  provides interface Read<uint16_t>;
}
implementation {
  components new PhotoC();
  Read = PhotoC;
}
