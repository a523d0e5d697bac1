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

/* Whether `send` says ESIZE. */
static inline uint8_t host_refuses_length(uint8_t length) {
  if (length <= HOST_PAYLOAD_LIMIT)
    return 0;
  host_warn_of_habit("send has a length of %u, and TOSH_DATA_LENGTH is %u. TOSSIM sends that, and a mote says ESIZE",
                     length, HOST_PAYLOAD_LIMIT);
  return !host_like_tossim;
}

/* For a send that is about to say EBUSY. TinyOS has written the header by then, and TOSSIM reads it only on arrival. */
static inline void host_readdress(message_t* busy, message_t* buffer, am_addr_t dest, am_id_t type, uint8_t length) {
  if (busy != buffer)
    return;
  if (host_header(buffer)->dest != dest || host_header(buffer)->type != type)
    host_warn_of_habit("send is called for another address or type with a buffer that is still being sent. It says "
                       "EBUSY, and in TOSSIM the first message then goes to the second address");
  if (host_like_tossim) {
    host_header(buffer)->dest = dest;
    host_header(buffer)->type = type;
    host_header(buffer)->length = length;
  }
}

static inline message_metadata_t* host_metadata(message_t* message) {
  return (message_metadata_t*)message->metadata;
}

#endif
