/* The payloads of RadioCountToLeds, of CTP's debug messages and of the time-sync probe. */
enum { AM_COUNT = 6, AM_CTP_EVENT = 0x72, PROBE_BY_TICKS = 0x21, PROBE_BY_MILLISECONDS };

nx_struct count { nx_uint16_t counter; };

nx_struct ctp_event {
  nx_uint8_t event;
  nx_uint8_t arguments[6];
  nx_uint16_t seq;
};

typedef nx_struct {
  nx_uint16_t counter;
  nx_int16_t age;
  nx_struct { nx_uint32_t ticks, milliseconds; } clock;
  nx_uint32_t previous_stamp;
} probe_t;
