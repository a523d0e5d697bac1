#include "../check.h"
#include "UserButton.h"

module StartupP {
  provides interface Init;
  uses {
    interface Boot;
    interface TaskBasic as Job;
    interface Notify<button_state_t> as Button;
    interface Get<button_state_t> as Position;
    interface LocalIeeeEui64 as Eui;
    interface Timer<TMilli>;
    interface Alarm<TMilli, uint16_t>;
  }
}
implementation {
  enum { PLAIN, AWAITS_CLOCK, NEVER_READY, STARTS_IN_FUTURE };

  uint32_t jobs;
  uint8_t presses;
  bool hasBooted;

  event void Job.runTask() {
    bool awaitsClock = TOS_NODE_ID == AWAITS_CLOCK && call Timer.getNow() < 5;
    if (++jobs < 5000 || awaitsClock || TOS_NODE_ID == NEVER_READY)
      call Job.postTask();
  }

  command error_t Init.init() {
    CHECK(call Job.postTask() == SUCCESS && call Job.postTask() == EBUSY);
    call Timer.startOneShot(1);
    return SUCCESS;
  }

  event void Boot.booted() {
    ieee_eui64_t id = call Eui.getId();
    hasBooted = TRUE;
    CHECK(memcmp(id.data, "\2\0\0\0\0\0\0", 7) == 0 && id.data[7] == TOS_NODE_ID);
    CHECK(jobs == 5000 || TOS_NODE_ID == AWAITS_CLOCK);
    CHECK(call Position.get() == BUTTON_RELEASED && call Button.enable() == SUCCESS);
    printf("%u booted at %u\n", TOS_NODE_ID, call Timer.getNow());
    if (TOS_NODE_ID == STARTS_IN_FUTURE) {
      call Timer.startOneShotAt(500, 100);
      call Alarm.startAt(500, 100);
    } else {
      /* Long ago, and not due yet. */
      call Alarm.startAt(-40000, 60000);
    }
  }

  event void Timer.fired() { CHECK(hasBooted && call Timer.getNow() <= 5); }
  async event void Alarm.fired() { CHECK(call Alarm.getNow() == (TOS_NODE_ID == STARTS_IN_FUTURE ? 0 : 20000)); }

  event void Button.notify(button_state_t position) {
    CHECK(position == call Position.get());
    printf("%u %s at %s\n", TOS_NODE_ID, position == BUTTON_PRESSED ? "down" : "up", sim_time_string());
    if (position == BUTTON_RELEASED && ++presses == 2)
      call Button.disable();
  }
}
