#include "MDwarf.h"

/** Reads the simulator's lines from stdin, and answers on stdout. ../README.md specifies them. */
module HostMainP {
  provides interface Boot;
  provides interface HostOutput as Output;
  uses {
    interface HostScheduler as Scheduler;
    interface HostClock as Clock;
    interface HostRadio as Radio;
    interface Leds;
    interface Desync;
    interface TdmaSlot;
  }
}
implementation {
#ifdef HOST_PASSIVE
  enum { PASSIVE = TRUE };
#else
  enum { PASSIVE = FALSE };
#endif

  char line[64 + 2 * TOSH_DATA_LENGTH];
  char* rest;
  bool answering;

  bool startsWith(const char* word) {
    rest = line + strlen(word);
    return strncmp(line, word, strlen(word)) == 0;
  }

  uint32_t number() {
    char* start = rest;
    uint32_t value = strtoul(start, &rest, 10);
    if (rest == start)
      call Output.fail("a number is missing from a line");
    return value;
  }

  uint8_t nibble(char digit) {
    return digit <= '9' ? digit - '0' : digit - 'a' + 10;
  }

  void boot() {
    TOS_NODE_ID = number();
    host_settings.maxPayload = number();
    host_settings.period = number();
    host_settings.algorithm = number();
    host_settings.beta = number();
    host_settings.guard = number();
    if (host_settings.maxPayload > TOSH_DATA_LENGTH)
      call Output.fail("the payload limit is more than a radio frame holds");
    signal Boot.booted();
  }

  void receive() {
    am_addr_t dest = number();
    uint8_t group, type, length = 0, payload[TOSH_DATA_LENGTH];

    number(); /* The source: no interface here hands it out. */
    group = number();
    type = number();
    for (rest++; rest[0] > ' ' && rest[1] > ' ' && length < sizeof payload; rest += 2)
      payload[length++] = nibble(rest[0]) << 4 | nibble(rest[1]);
    call Radio.deliver(dest, group, type, payload, length);
  }

  void printCounters() {
    uint8_t reason;
    for (reason = 0; reason < MDWARF_REASONS; reason++)
      printf("%lu%c", (unsigned long)call Desync.ignoredCount(reason), reason + 1 < MDWARF_REASONS ? ' ' : '\n');
  }

  void handleInput() {
    answering = TRUE;
    if (startsWith("receive ")) {
      answering = !PASSIVE;
      call Clock.setNow(number());
      receive();
    } else if (startsWith("timer ")) {
      call Clock.setNow(number());
      call Clock.fireDueTimer();
    } else if (startsWith("sent ")) {
      call Clock.setNow(number());
      call Radio.sent();
    } else if (startsWith("boot ")) {
      call Clock.setNow(number());
      boot();
    } else {
      call Output.fail("a line is not understood; this program is for `mdwarf sim --nesc` to run");
    }
    call Scheduler.drain();
    call Clock.announce();
    if (answering)
      puts("done");
  }

  int main() @C() @spontaneous() {
    puts(PASSIVE ? "mdwarf-mote 1 passive" : "mdwarf-mote 1");
    while (fflush(stdout) == 0 && fgets(line, sizeof line, stdin) != NULL) {
      if (strchr(line, '\n') == NULL)
        call Output.fail("a line is too long, or cut short");
      if (startsWith("counters"))
        printCounters();
      else if (startsWith("leds"))
        printf("%u\n", call Leds.get());
      else
        handleInput();
    }
    return 0;
  }

  command void Output.begin(const char* action) {
    if (!answering)
      call Output.fail("it acted on a reception, so it must be built without HOST_PASSIVE");
    fputs(action, stdout);
  }

  command void Output.fail(const char* cause) {
    fprintf(stderr, "mote %u: %s\n", TOS_NODE_ID, cause);
    exit(1);
  }

  event void TdmaSlot.opened(uint16_t length, bool settled) {
    call Output.begin("open-slot");
    printf(" %u\n", settled);
  }

  event void TdmaSlot.closed() {
    call Output.begin("close-slot");
    putchar('\n');
  }

  event void Desync.ignored(mdwarf_reason_t reason) {}
}
