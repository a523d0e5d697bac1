#include "../check.h"

module SensorsP {
  provides interface ResourceConfigure;
  uses {
    interface Boot;
    interface ReadStream<uint16_t> as Stream;
    interface Resource as Converter;
    interface ReadNow<uint16_t>;
    interface Read<uint16_t>;
    interface LocalTime<T32khz> as Ticks;
    interface Mts300Sounder as Sounder;
  }
}
implementation {
  uint16_t one[3], other[2];
  uint8_t filled;

  event void Boot.booted() {
    CHECK(call Stream.postBuffer(one, 3) == SUCCESS && call Stream.postBuffer(other, 2) == SUCCESS);
    CHECK(call Stream.read(125000) == SUCCESS && call Stream.read(1) == EBUSY);
  }

  /* The first buffer is posted again in time, and then too late. */
  event void Stream.bufferDone(error_t result, uint16_t* buffer, uint16_t count) {
    CHECK(result == SUCCESS && buffer == (filled++ % 2 == 0 ? one : other) && buffer[0] == 7 && buffer[count - 1] == 7);
    printf("%u readings at %u\n", count, call Ticks.get());
    memset(buffer, 0, count * sizeof *buffer);
    if (buffer == one)
      CHECK(call Stream.postBuffer(one, 3) == (filled == 1 ? SUCCESS : FAIL));
  }

  event void Stream.readDone(error_t result, uint32_t period) {
    printf("stream: %u, %u\n", result, period);
    if (result == SUCCESS)
      call Stream.read(period);
    else
      call Converter.request();
  }

  event void Converter.granted() { CHECK(call ReadNow.read() == SUCCESS && call ReadNow.read() == EBUSY); }

  task void readArbitrated() { call Read.read(); }

  async event void ReadNow.readDone(error_t result, uint16_t reading) {
    printf("now: %u, %u\n", result, reading);
    post readArbitrated();
  }

  async command void ResourceConfigure.configure() { printf("held\n"); }
  async command void ResourceConfigure.unconfigure() { printf("released\n"); }

  event void Read.readDone(error_t result, uint16_t reading) {
    printf("arbitrated: %u, %u\n", result, reading);
    call Sounder.beep(20);
  }
}
