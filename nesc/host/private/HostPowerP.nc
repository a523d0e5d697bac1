generic module HostPowerP(uint8_t HOST_PORT) {
  provides interface SplitControl;
  provides interface HostPower as Power;
}
implementation {
  enum { HOST_OFF, HOST_STARTING, HOST_ON, HOST_STOPPING };

  uint8_t state;

  void enter(uint8_t next) {
    state = next;
    if (HOST_PORT == HOST_RADIO)
      host_set_radio(state == HOST_ON);
  }

  task void started() {
    enter(HOST_PORT == HOST_RADIO && host_fails(HOST_START_FAILS) ? HOST_OFF : HOST_ON);
    signal SplitControl.startDone(state == HOST_ON ? SUCCESS : FAIL);
  }

  /* A mote finishes the frame under way first. */
  task void stopped() {
    if (host_like_tossim || (state == HOST_STOPPING && !signal Power.isBusy())) {
      enter(HOST_OFF);
      signal SplitControl.stopDone(SUCCESS);
    }
  }

  void warnOfRefusal(uint8_t to) {
    static const char* const STATES[] = {"off", "starting", "on", "stopping"};
    host_warn_of_habit("SplitControl.%s is called on the %s while it is %s. In TOSSIM that succeeds and has its event, "
                       "and a mote says %s", to == HOST_ON ? "start" : "stop",
                       HOST_PORT == HOST_RADIO ? "radio" : "serial line", STATES[state], state == to ? "EALREADY" : "EBUSY");
  }

  /* Asking again for a change that is under way succeeds, and one event answers both. */
  error_t change(uint8_t from, uint8_t through, uint8_t to) {
    if (state != from && state != through) {
      warnOfRefusal(to);
      if (!host_like_tossim)
        return state == to ? EALREADY : EBUSY;
    }
    if (host_like_tossim && to == HOST_OFF)
      enter(through);
    else if (state != to)
      state = through;
    if (to == HOST_ON)
      post started();
    else
      post stopped();
    return SUCCESS;
  }

  command error_t SplitControl.start() { return change(HOST_OFF, HOST_STARTING, HOST_ON); }
  command error_t SplitControl.stop() { return change(HOST_ON, HOST_STOPPING, HOST_OFF); }

  command bool Power.isOn() { return state == HOST_ON; }

  command void Power.idle() {
    if (state == HOST_STOPPING && !host_like_tossim)
      post stopped();
  }

  default event void SplitControl.startDone(error_t result) {}
  default event void SplitControl.stopDone(error_t result) {}
}
