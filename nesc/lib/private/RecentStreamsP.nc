#include "SlottedPrivate.h"

generic module RecentStreamsP(typedef note_t, uint8_t capacity) {
  provides interface RecentStreams<note_t>;
}
implementation {
  typedef struct {
    am_addr_t peer;
    am_id_t type;
    note_t note;
  } stream_t;

  stream_t streams[capacity]; /* the latest first */
  uint8_t size;

  /* Returns the size if it is not there. */
  uint8_t indexOf(am_addr_t peer, am_id_t type) {
    uint8_t i = 0;
    while (i < size && (streams[i].peer != peer || streams[i].type != type))
      i++;
    return i;
  }

  command note_t* RecentStreams.get(am_addr_t peer, am_id_t type) {
    uint8_t i = indexOf(peer, type);
    return i < size ? &streams[i].note : NULL;
  }

  command note_t* RecentStreams.touch(am_addr_t peer, am_id_t type) {
    uint8_t i = indexOf(peer, type);
    stream_t latest;

    if (i == size) {
      size += size < capacity;
      i = size - 1;
    }
    latest = streams[i];
    latest.peer = peer;
    latest.type = type;
    memmove(streams + 1, streams, i * sizeof latest);
    streams[0] = latest;
    return &streams[0].note;
  }
}
