module HostTimerP {
  provides interface HostClock;
  provides interface Timer<TMilli>[uint8_t id];
  uses interface HostOutput as Output;
}
implementation {
  enum { TIMERS = uniqueCount("HostTimer") };

  struct {
    uint32_t from, delay;
    bool running, periodic;
  } timers[TIMERS];
  uint32_t now;
  bool changed;

  uint32_t remaining(uint8_t id) {
    uint32_t elapsed = now - timers[id].from;
    return elapsed < timers[id].delay ? timers[id].delay - elapsed : 0;
  }

  /* TIMERS if none runs. */
  uint8_t earliest() {
    uint8_t id, best = TIMERS;
    for (id = 0; id < TIMERS; id++)
      if (timers[id].running && (best == TIMERS || remaining(id) < remaining(best)))
        best = id;
    return best;
  }

  void start(uint8_t id, uint32_t from, uint32_t delay, bool periodic) {
    timers[id].from = from;
    timers[id].delay = delay;
    timers[id].periodic = periodic;
    timers[id].running = changed = TRUE;
  }

  command void HostClock.setNow(uint32_t time) {
    now = time;
  }

  command void HostClock.fireDueTimer() {
    uint8_t id = earliest();
    changed = TRUE;
    if (id < TIMERS && remaining(id) == 0) {
      timers[id].from += timers[id].delay;
      timers[id].running = timers[id].periodic;
      signal Timer.fired[id]();
    }
  }

  command void HostClock.announce() {
    if (changed && earliest() < TIMERS) {
      call Output.begin("timer");
      printf(" %lu\n", (unsigned long)remaining(earliest()));
    }
    changed = FALSE;
  }

  command uint32_t Timer.getNow[uint8_t id]() { return now; }
  command void Timer.startOneShot[uint8_t id](uint32_t delay) { start(id, now, delay, FALSE); }
  command void Timer.startOneShotAt[uint8_t id](uint32_t from, uint32_t delay) { start(id, from, delay, FALSE); }
  command void Timer.startPeriodic[uint8_t id](uint32_t every) { start(id, now, every, TRUE); }
  command void Timer.stop[uint8_t id]() { timers[id].running = FALSE; }

  default event void Timer.fired[uint8_t id]() {}
}
