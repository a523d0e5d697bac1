/** Holds each client's resource for as long as its reading takes. */
generic module ArbitratedReadC(typedef host_reading_t) {
  provides interface Read<host_reading_t>[uint8_t client];
  uses interface Read<host_reading_t> as Service[uint8_t client];
  uses interface Resource[uint8_t client];
}
implementation {
  void conclude(uint8_t client, error_t result, host_reading_t reading) {
    call Resource.release[client]();
    signal Read.readDone[client](result, reading);
  }

  command error_t Read.read[uint8_t client]() { return call Resource.request[client](); }

  event void Resource.granted[uint8_t client]() {
    error_t result = call Service.read[client]();
    host_reading_t nothing;
    memset(&nothing, 0, sizeof nothing);
    if (result != SUCCESS)
      conclude(client, result, nothing);
  }

  event void Service.readDone[uint8_t client](error_t result, host_reading_t reading) {
    conclude(client, result, reading);
  }

  default event void Read.readDone[uint8_t client](error_t result, host_reading_t reading) {}
  default command error_t Service.read[uint8_t client]() { return FAIL; }
  default async command error_t Resource.request[uint8_t client]() { return FAIL; }
  default async command error_t Resource.release[uint8_t client]() { return FAIL; }
}
