#ifndef HOST_IEEE_EUI64_H
#define HOST_IEEE_EUI64_H

enum { IEEE_EUI64_LENGTH = 8 };

typedef struct ieee_eui64 {
  uint8_t data[IEEE_EUI64_LENGTH]; /* the highest byte first */
} ieee_eui64_t;

#endif
