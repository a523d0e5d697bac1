/* What the replacements share, and what differs between the host and a CC2420. */
#ifndef SLOTS_H
#define SLOTS_H

#include "Slotted.h"
#include "SlottedPrivate.h"
#include "Timer.h"

#if !MDWARF_CC2420
#error "nesc/slots needs TinyOS's CC2420 stack, as on MicaZ and TelosB. To simulate, use mdwarf run."
#endif

#define UQ_SLOTS_SNOOPER "SlotsSnooper"

/* TinyOS's interfaces cannot say whether an ack was requested, nor take one back. So these go to the buffer itself. */
#ifdef MDWARF_HOST
#define slots_metadata(msg) host_metadata(msg)
#define slots_requests_ack(msg) (host_metadata(msg)->wantsAck != 0)
#define slots_warn(...) host_warn(__VA_ARGS__)
#define SLOTS_HAS_RETRIES
#else
#include "CC2420.h"
#include "IEEE802154.h"
#define slots_metadata(msg) ((cc2420_metadata_t*)(msg)->metadata)
#define slots_header(msg) ((cc2420_header_t*)((uint8_t*)(msg)->data - sizeof(cc2420_header_t)))
#define slots_requests_ack(msg) ((slots_header(msg)->fcf >> IEEE154_FCF_ACK_REQ & 1) != 0)
#define slots_warn(...) ((void)0)
#ifdef PACKET_LINK
#define SLOTS_HAS_RETRIES
#endif
#endif

static inline bool slots_is_reserved(am_id_t id) {
  return id == AM_FIRING_MSG || id == AM_SLOTTED_CONTROL_MSG;
}

#endif
