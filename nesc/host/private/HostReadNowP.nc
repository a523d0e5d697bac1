generic module HostReadNowP() {
  provides interface ReadNow<uint16_t>;
  uses interface Read<uint16_t>;
}
implementation {
  norace bool isReading;

  task void begin() { call Read.read(); }

  async command error_t ReadNow.read() {
    if (isReading)
      return EBUSY;
    isReading = TRUE;
    return post begin();
  }

  event void Read.readDone(error_t result, uint16_t reading) {
    isReading = FALSE;
    signal ReadNow.readDone(result, reading);
  }

  default async event void ReadNow.readDone(error_t result, uint16_t reading) {}
}
