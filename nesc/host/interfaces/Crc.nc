/** See crc.h. */
interface Crc {
  async command uint16_t crc16(void* bytes, uint8_t length);
  /** Goes on from the CRC of the bytes before these. */
  async command uint16_t seededCrc16(uint16_t crc, void* bytes, uint8_t length);
}
