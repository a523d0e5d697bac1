#include "crc.h"

module CrcC {
  provides interface Crc;
}
implementation {
  async command uint16_t Crc.seededCrc16(uint16_t crc, void* bytes, uint8_t length) {
    uint8_t i;
    for (i = 0; i < length; i++)
      crc = crcByte(crc, ((uint8_t*)bytes)[i]);
    return crc;
  }

  async command uint16_t Crc.crc16(void* bytes, uint8_t length) { return call Crc.seededCrc16(0, bytes, length); }
}
