/** The one converter that every DemoSensorNowC shares. */
configuration HostAdcC {
  provides interface Resource[uint8_t client];
}
implementation {
  components new SimpleFcfsArbiterC("HostAdc");
  Resource = SimpleFcfsArbiterC;
}
