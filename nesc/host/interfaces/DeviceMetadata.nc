interface DeviceMetadata {
  /** How many bits a sensor's readings have. */
  command uint8_t getSignificantBits();
}
