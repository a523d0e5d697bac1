/* The driver behind scripts/build-mote: one mote, which speaks the host mote protocol on stdin and stdout. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../experiment/probe.h"
#include "driver.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size)
#define ASAN_UNPOISON_MEMORY_REGION(start, size)
#endif

#ifdef HOST_PASSIVE
enum { PASSIVE = 1 };
#else
enum { PASSIVE = 0 };
#endif

#ifdef HOST_LINK
enum { LINK = 1 };
#else
enum { LINK = 0 };
#endif

enum { TICKS_PER_MILLI = 32 };

static char line[64 + 2 * HOST_FRAME_PAYLOAD];
static char* rest;
static int answering;
static int linked; /* the boot line asked for the link layer's lines */

void (host_fail)(const char* cause) {
#ifdef __AVR__
  fprintf(stderr, "mote %u: %S\n", host_node, cause);
#else
  fprintf(stderr, "mote %u: %s\n", host_node, cause);
#endif
  exit(1);
}

static void begin(const char* action) {
  if (!answering)
    host_fail("it acted on a reception, so it must be built without HOST_PASSIVE");
  fputs(action, stdout);
}

void host_wake_at(uint64_t tick) {
  unsigned long delay = tick > host_ticks ? (tick - host_ticks + TICKS_PER_MILLI - 1) / TICKS_PER_MILLI : 0;
  begin("timer");
  printf(" %lu\n", delay);
}

void host_send(uint8_t port, const host_message_t* message) {
  uint8_t i;
  if (port != HOST_RADIO)
    return;
  begin("send");
  printf(" %u %u ", message->dest, message->type);
  for (i = 0; i < message->length; i++)
    printf("%02x", message->payload[i]);
  if (linked && message->wants_ack)
    fputs(" ack", stdout);
  if (linked && message->backoff == 0)
    fputs(" at-once", stdout);
  putchar('\n');
}

void host_tell(const void* news, uint8_t length) {
  const uint8_t* bytes = news;
  uint8_t i;
  if (bytes[0] == PROBE_SLOT_OPENED) {
    begin(bytes[1] ? "open-slot 1\n" : "open-slot 0\n");
  } else if (bytes[0] == PROBE_SLOT_CLOSED) {
    begin("close-slot\n");
  } else if (bytes[0] == PROBE_COUNTERS || bytes[0] == PROBE_LEDS) {
    for (i = 1; i < length; i += 4) {
      uint32_t number;
      memcpy(&number, bytes + i, sizeof number);
      printf("%lu%c", (unsigned long)number, i + 4 < length ? ' ' : '\n');
    }
  } else if (linked) {
    begin("news ");
    for (i = 0; i < length; i++)
      printf("%02x", bytes[i]);
    putchar('\n');
  }
}

void host_text(uint8_t style, const char* channel, size_t channel_length, const char* text, size_t length) {
  fwrite(text, 1, length, stderr);
}

void host_show_warning(const char* text) {
  fprintf(stderr, "warning: mote %u: %s\n", host_node, text);
}

void host_set_radio(uint8_t on) {
  if (linked)
    begin(on ? "radio 1\n" : "radio 0\n");
}

/* The protocol has no words for these. */
void host_set_address(uint16_t address, uint8_t group) {}
void host_refuse(void) {}
uint8_t host_fails(uint8_t what) { return 0; }
uint16_t host_sense(void) { return 0xBEEF; }

/* Under the address sanitizer, a handler may not look past the bytes that arrived. */
void host_watch(uint8_t what, const void* buffer, const void* payload, uint8_t length) {
  if (what == HOST_FILLED) {
    ASAN_POISON_MEMORY_REGION((const char*)payload + length, HOST_FRAME_PAYLOAD - length);
  } else if (what == HOST_HANDLED || what == HOST_UNHEEDED) {
    ASAN_UNPOISON_MEMORY_REGION(payload, HOST_FRAME_PAYLOAD);
  }
}

static int starts_with(const char* word) {
  rest = line + strlen(word);
  return strncmp(line, word, strlen(word)) == 0;
}

static uint32_t number(void) {
  char* start = rest;
  uint32_t value = strtoul(start, &rest, 10);
  if (rest == start)
    host_fail("a number is missing from a line");
  return value;
}

static uint8_t nibble(char digit) {
  return digit <= '9' ? digit - '0' : digit - 'a' + 10;
}

/* The line has the clock modulo 2^32 ms. */
static int is_input(const char* word) {
  if (!starts_with(word))
    return 0;
  host_ticks += (uint64_t)(uint32_t)(number() - host_ticks / TICKS_PER_MILLI) * TICKS_PER_MILLI;
  host_time = host_ticks / TICKS_PER_MILLI * 9765625;
  return 1;
}

static void boot(void) {
  uint16_t id = number(), payload = number(), period = number(), plus = number(), beta = number(), guard = number();
  uint8_t settings[] = {PROBE_SETTINGS, payload, plus, beta, period, period >> 8, guard, guard >> 8, 0, 0, 0};
  linked = LINK && *rest == ' ';
  if (linked) {
    settings[8] = number();
    settings[9] = number();
    settings[10] = *rest == ' ' ? number() : 96;
  }
  host_node = id;
  mote_ask(settings, sizeof settings);
  mote_boot(id);
}

static void receive(uint8_t port) {
  uint8_t payload[HOST_FRAME_PAYLOAD];
  host_message_t message = {.payload = payload, .strength = -60};
  message.dest = number();
  message.src = number();
  message.group = number();
  message.type = number();
  for (rest++; rest[0] > ' ' && rest[1] > ' ' && message.length < sizeof payload; rest += 2)
    payload[message.length++] = nibble(rest[0]) << 4 | nibble(rest[1]);
  mote_receive(port, &message);
}

static void handle_input(void) {
  answering = 1;
  if (is_input("receive ")) {
    answering = !PASSIVE;
    receive(HOST_RADIO);
  } else if (linked && is_input("serial ")) {
    receive(HOST_SERIAL);
  } else if (linked && is_input("acked ")) {
    mote_sent(1);
  } else if (is_input("timer ")) {
    mote_wake();
  } else if (is_input("sent ")) {
    mote_sent(0);
  } else if (is_input("boot ")) {
    boot();
  } else {
    host_fail("a line is not understood; this program is for `mdwarf sim --nesc` to run");
  }
  if (answering)
    puts("done");
}

int main(void) {
  static const uint8_t COUNTERS = PROBE_COUNTERS, LEDS = PROBE_LEDS;
  puts(LINK ? "mdwarf-mote 1 link" : PASSIVE ? "mdwarf-mote 1 passive" : "mdwarf-mote 1");
  while (fflush(stdout) == 0 && fgets(line, sizeof line, stdin) != NULL) {
    if (strchr(line, '\n') == NULL)
      host_fail("a line is too long, or cut short");
    if (starts_with("counters"))
      mote_ask(&COUNTERS, 1);
    else if (starts_with("leds"))
      mote_ask(&LEDS, 1);
    else
      handle_input();
  }
  return 0;
}
