generic configuration DemoSensorNowC() {
  provides interface Resource;
  provides interface ReadNow<uint16_t>;
}
implementation {
  components new HostReadNowP(), new HostSensorP(), HostAdcC;
  Resource = HostAdcC.Resource[unique("HostAdc")];
  ReadNow = HostReadNowP;
  HostReadNowP.Read -> HostSensorP;
}
