#include "../check.h"

/** Through SplitControl it takes 5 ms to switch. Its client wants it from 0 to 20 ms and from 22 to 40, and tries at 200. */
generic module DeviceP(char title[]) {
  provides {
    interface SplitControl;
    interface StdControl;
    interface AsyncStdControl;
    interface PowerDownCleanup;
  }
  uses {
    interface Boot;
    interface Resource;
    interface Timer<TMilli> as Switching;
    interface Timer<TMilli> as Script;
    interface LocalTime<TMilli>;
  }
}
implementation {
  norace char story[120];
  norace bool isOn, isClean;

  void note(const char* what) { sprintf(story + strlen(story), " %s@%u", what, call LocalTime.get()); }

  error_t turn(bool on) {
    CHECK(on || isClean);
    if (on != isOn)
      note(on ? "on" : "off");
    isOn = on;
    isClean = FALSE;
    return SUCCESS;
  }

  error_t beginTurning(bool on) {
    CHECK(!call Switching.isRunning());
    if (on == isOn)
      return EALREADY;
    call Switching.startOneShot(5);
    return SUCCESS;
  }

  event void Switching.fired() {
    turn(!isOn);
    if (isOn)
      signal SplitControl.startDone(SUCCESS);
    else
      signal SplitControl.stopDone(SUCCESS);
  }

  command error_t SplitControl.start() { return beginTurning(TRUE); }
  command error_t SplitControl.stop() { return beginTurning(FALSE); }
  command error_t StdControl.start() { return turn(TRUE); }
  command error_t StdControl.stop() { return turn(FALSE); }
  async command error_t AsyncStdControl.start() { return turn(TRUE); }
  async command error_t AsyncStdControl.stop() { return turn(FALSE); }
  async command void PowerDownCleanup.cleanup() { isClean = TRUE; }

  event void Boot.booted() {
    call Resource.request();
    call Script.startPeriodic(2);
  }

  event void Resource.granted() {
    CHECK(isOn);
    note("granted");
  }

  event void Script.fired() {
    uint32_t now = call Script.getNow();
    if (now == 20 || now == 40)
      CHECK(call Resource.release() == SUCCESS);
    if (now == 22)
      CHECK(call Resource.request() == SUCCESS);
    if (now == 200) {
      note(call Resource.immediateRequest() == SUCCESS ? "taken" : "refused");
      printf("%s:%s\n", title, story);
    }
  }

  default event void SplitControl.startDone(error_t result) {}
  default event void SplitControl.stopDone(error_t result) {}
}
