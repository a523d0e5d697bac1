#ifndef HOST_MESSAGE_H
#define HOST_MESSAGE_H

#include "Serial.h"

#ifndef TOSH_DATA_LENGTH
#define TOSH_DATA_LENGTH 28
#endif
#if TOSH_DATA_LENGTH < 1 || TOSH_DATA_LENGTH > 255
#error "TOSH_DATA_LENGTH is from 1 to 255"
#endif

#ifndef HOST_PAYLOAD_LIMIT
#define HOST_PAYLOAD_LIMIT TOSH_DATA_LENGTH
#endif

/* The radio and the serial line share one header. */
typedef serial_header_t message_header_t;
typedef serial_header_t tossim_header_t;

typedef nx_struct tossim_metadata {
  nx_int8_t strength; /* in dBm */
  nx_uint8_t tx_power;
  nx_uint8_t wantsAck;
  nx_uint8_t ack;
  nx_uint16_t maxRetries, retryDelay;
  nx_uint16_t rxInterval;
} tossim_metadata_t;
typedef tossim_metadata_t message_metadata_t;

typedef nx_struct message_t {
  nx_uint8_t header[sizeof(message_header_t)];
  nx_uint8_t data[TOSH_DATA_LENGTH];
  nx_uint8_t footer[2];
  nx_uint8_t metadata[sizeof(message_metadata_t)];
} message_t;

static inline message_header_t* host_header(message_t* message) {
  return (message_header_t*)message->header;
}

static inline message_metadata_t* host_metadata(message_t* message) {
  return (message_metadata_t*)message->metadata;
}

#endif
