generic configuration SensirionSht11C() {
  provides interface Read<uint16_t> as Temperature;
  provides interface Read<uint16_t> as Humidity;
}
implementation {
  components new HostSensorP() as Thermometer, new HostSensorP() as Hygrometer;
  Temperature = Thermometer;
  Humidity = Hygrometer;
}
