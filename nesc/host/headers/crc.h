#ifndef HOST_CRC_H
#define HOST_CRC_H

/* Adds a byte to a CRC-16 of the polynomial 0x1021, highest bit first: that of the serial line. */
uint16_t crcByte(uint16_t crc, uint8_t byte) {
  uint8_t bit;
  crc ^= (uint16_t)byte << 8;
  for (bit = 0; bit < 8; bit++)
    crc = crc & 0x8000 ? crc << 1 ^ 0x1021 : crc << 1;
  return crc;
}

#endif
