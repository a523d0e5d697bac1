#include "printf.h"

/** Where the driver enters the mote. Each entry ends by running the tasks, and saying when to come again. */
module HostMainP {
  provides {
    interface Boot;
    interface HostProbe as Probe;
    interface HostProcessor as Processor;
    interface HostTransceiver as Transceiver;
  }
  uses {
    interface Init as SoftwareInit;
    interface Scheduler;
    interface Get<uint8_t> as WaitingTasks;
    interface HostClock as Clock;
    interface HostPort as Port[uint8_t port];
    interface HostPrinter as Printer;
    interface HostButton as Button;
  }
}
implementation {
  /* Code takes no time, but a tick has only so many tasks and timers. So one that posts itself lets time pass. */
  enum { HOST_TURNS_PER_TICK = 64 };

  /* So many tasks may run before Boot.booted without time passing. */
#define HOST_INIT_TASKS 100000UL

  enum { HOST_UNPOWERED, HOST_INITIALISING, HOST_BOOTED };

  uint8_t phase;
  uint16_t countedTick;
  uint8_t turnsTaken;
  /* For a scheduler of the user's, which does not say how many tasks it has. */
  bool foundNoTask;
  /* A busy wait puts the mote's clock ahead of the run's, and nothing else has a turn until that catches up. */
  norace uint64_t busyUntil;
  norace bool isAhead;

  async command void Processor.spin(uint32_t ticks) {
    busyUntil = host_ticks += ticks;
    isAhead = isAhead || ticks > 0;
  }

  void enter() {
    isAhead = host_ticks < busyUntil;
    if (isAhead)
      host_ticks = busyUntil;
  }

  bool hasTurn() {
    if (countedTick != (uint16_t)host_ticks) {
      countedTick = host_ticks;
      turnsTaken = 0;
    }
    return turnsTaken < HOST_TURNS_PER_TICK && !isAhead;
  }

  void completeBoot() {
    phase = HOST_BOOTED;
    host_tossim_dbg("SimMainP", "Mote %u signaling boot at time %s.\n", TOS_NODE_ID, sim_time_string());
    signal Boot.booted();
  }

  /* Returns whether it has run them all. */
  bool runTasks() {
    for (; hasTurn(); turnsTaken++) {
      if (call Scheduler.runNextTask())
        continue;
      if (phase == HOST_BOOTED)
        return TRUE;
      completeBoot();
    }
    return FALSE;
  }

  void report() {
    host_report_tasks(call WaitingTasks.get());
    foundNoTask = FALSE;
    if (call Clock.takeChange())
      host_wake_at(call Clock.next());
  }

  void finish() {
    if (host_is_stepped) {
      report();
    } else if (!runTasks()) {
      host_wake_at(isAhead ? host_ticks : host_ticks + 1);
    } else if (call Clock.takeChange()) {
      uint64_t next = call Clock.next();
      if (next != HOST_NEVER)
        host_wake_at(next);
    }
  }

  /* Returns whether they came to an end. */
  bool runInitTasks() {
    uint32_t count;
    for (count = 0; count <= HOST_INIT_TASKS; count++)
      if (!call Scheduler.runNextTask())
        return TRUE;
    return FALSE;
  }

  void mote_boot(uint16_t id) @C() @spontaneous() {
    TOS_NODE_ID = id;
    host_set_radio(FALSE);
    host_set_address(id, TOS_AM_GROUP);
    host_tossim_dbg("SimMoteP", "Turning on mote %u at time %s.\n", id, sim_time_string());
    host_tossim_dbg("SimMoteP", "Setting start time to %lld\n", sim_time());
    /* In TOSSIM, a mote that has timers has events even while none of them runs. */
    if (host_is_stepped && uniqueCount("HostTimer") > 0)
      host_wake_at(HOST_NEVER);
    phase = HOST_INITIALISING;
    call Scheduler.init();
    call SoftwareInit.init();
    if (runInitTasks())
      completeBoot();
    else
      host_warn("Boot.booted has not come after %lu tasks: it waits until no task is left, so one that is posted in "
                "Init.init and always posts itself again keeps the mote from booting", HOST_INIT_TASKS);
    finish();
  }

  void mote_wake() @C() @spontaneous() {
    enter();
    /* A mote has no interrupts until it has booted. */
    if (phase == HOST_BOOTED) {
      turnsTaken += hasTurn();
      call Clock.signalOne();
    }
    finish();
  }

  void mote_run_task() @C() @spontaneous() {
    enter();
    foundNoTask = !call Scheduler.runNextTask();
    if (phase != HOST_BOOTED && call WaitingTasks.get() == 0)
      completeBoot();
    finish();
  }

  void mote_receive(uint8_t port, const host_message_t* message) @C() @spontaneous() {
    enter();
    if (!call Port.deliver[port](message) && port == HOST_SERIAL)
      host_refuse();
    finish();
  }

  void mote_sent(uint8_t fate) @C() @spontaneous() {
    enter();
    signal Transceiver.sent(fate);
    finish();
  }

  uint16_t mote_channel_busy() @C() @spontaneous() {
    uint16_t backoff;
    enter();
    backoff = signal Transceiver.channelBusy();
    finish();
    return backoff;
  }

  uint8_t mote_button(uint8_t pressed) @C() @spontaneous() {
    bool isTaken;
    enter();
    isTaken = call Button.move(pressed);
    finish();
    return isTaken;
  }

  void mote_ask(const uint8_t* question, uint8_t length) @C() @spontaneous() {
    enter();
    signal Probe.asked(question, length);
    if (phase != HOST_UNPOWERED)
      finish();
  }

  uint8_t mote_payload_room() @C() @spontaneous() {
    return TOSH_DATA_LENGTH;
  }

  uint8_t mote_print(const char* text, size_t length) @C() @spontaneous() {
    return call Printer.print(text, length);
  }

  int printfflush() @C() @spontaneous() {
    return call Printer.flush();
  }

  command void Probe.tell(const void* news, uint8_t length) {
    host_tell(news, length);
  }

  default command error_t SoftwareInit.init() { return SUCCESS; }
  default event void Boot.booted() {}
  default command uint8_t WaitingTasks.get() { return !foundNoTask; }
  default event void Probe.asked(const uint8_t* question, uint8_t length) {}
  default command bool Port.deliver[uint8_t port](const host_message_t* message) { return FALSE; }
  default event void Transceiver.sent(uint8_t fate) {}
  default event uint16_t Transceiver.channelBusy() { return HOST_USUAL_BACKOFF; }
  default command bool Button.move(bool pressed) { return FALSE; }
  default command bool Printer.print(const char* text, size_t length) { return FALSE; }
  default command error_t Printer.flush() { return SUCCESS; }
}
