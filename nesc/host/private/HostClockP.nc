module HostClockP {
  provides interface HostClock;
  provides interface HostDeadline[uint8_t id];
}
implementation {
  enum { HOST_DEADLINES = uniqueCount("HostDeadline"), HOST_ROOM = HOST_DEADLINES > 0 ? HOST_DEADLINES : 1 };

  typedef char host_at_most_254_timers[HOST_DEADLINES <= 256 ? 1 : -1]; /* and one for each port */

  norace uint64_t ticks[HOST_ROOM];
  norace bool isSet[HOST_ROOM], changed;

  /* HOST_ROOM if none is set. */
  uint16_t earliest() {
    uint16_t id, best = HOST_ROOM;
    for (id = 0; id < HOST_ROOM; id++)
      if (isSet[id] && (best == HOST_ROOM || ticks[id] < ticks[best]))
        best = id;
    return best;
  }

  async command void HostDeadline.set[uint8_t id](uint64_t tick) {
    ticks[id] = tick;
    isSet[id] = changed = TRUE;
  }

  async command void HostDeadline.clear[uint8_t id]() {
    isSet[id] = FALSE;
  }

  async command bool HostDeadline.isSet[uint8_t id]() {
    return isSet[id];
  }

  command uint64_t HostClock.next() {
    uint16_t id = earliest();
    return id < HOST_ROOM ? ticks[id] : HOST_NEVER;
  }

  command bool HostClock.takeChange() {
    bool answer = changed;
    changed = FALSE;
    return answer;
  }

  command void HostClock.signalOne() {
    uint16_t id = earliest();
    changed = TRUE;
    if (id < HOST_ROOM && ticks[id] <= host_ticks) {
      isSet[id] = FALSE;
      signal HostDeadline.reached[id]();
    }
  }

  default event void HostDeadline.reached[uint8_t id]() {}
}
