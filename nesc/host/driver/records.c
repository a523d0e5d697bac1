#include "records.h"

#include <string.h>

#include "driver.h"
#include "habits.h"
#include "memory.h"
#include "variables.h"

enum {
  CONFIGURE, BOOT, WAKE, SENT, FROM_RADIO, FROM_SERIAL, ASK, BUTTON, CHANNEL_BUSY,
  BEHAVE, RUN_TASK, INJECT, LIST_VARIABLES, READ_VARIABLE, CONNECT_SERIAL,
};
enum {
  WAKE_AT, TO_RADIO, TO_SERIAL, SET_RADIO, SET_ADDRESS, TEXT, TELL, FAILURE, REFUSAL, WARNING,
  TO_RADIO_WITH_OPTIONS, BACK_OFF, BUTTON_TAKEN, ANSWER, TASKS, AMEND,
};

enum { ROOM = 4 << 20, LONGEST_CAUSE = 255, LONGEST_CHANNEL = 255, LONGEST_BODY = 65535 };

#define PACKED struct __attribute__((packed))

uint8_t records_output[ROOM + 3 + LONGEST_CAUSE];
size_t records_length;

static PACKED {
  uint32_t seed, failures; /* the radio fails this often in 2^32 */
  uint16_t least_reading, greatest_reading;
  char channels[4096 + 1];
} settings;

static void append(const void* bytes, size_t length) {
  memcpy(records_output + records_length, bytes, length);
  records_length += length;
}

static void append_head(uint8_t kind, uint16_t length) {
  append(&kind, sizeof kind);
  append(&length, sizeof length);
}

/* An output's body is in two parts. */
static inline __attribute__((always_inline)) void emit(uint8_t kind, const void* fixed, size_t fixed_length, const void* rest, size_t rest_length) {
  if (records_length + 3 + fixed_length + rest_length > ROOM)
    host_fail("it printed over 4 MiB without letting time pass");
  append_head(kind, fixed_length + rest_length);
  append(fixed, fixed_length);
  if (rest_length > 0)
    append(rest, rest_length);
}

void records_add_failure(const char* cause) {
  size_t length = strnlen(cause, LONGEST_CAUSE);
  append_head(FAILURE, length);
  append(cause, length);
}

void host_wake_at(uint64_t tick) {
  emit(WAKE_AT, &tick, sizeof tick, NULL, 0);
}

static void emit_message(uint8_t kind, const host_message_t* message) {
  PACKED {
    uint32_t sequence;
    uint8_t skips_cca, reports_congestion;
    PACKED {
      uint16_t dest, src;
      uint8_t group, type, wants_ack;
      uint16_t backoff;
    } plain;
  } head = {message->sequence, message->skips_cca, message->reports_congestion,
            {message->dest, message->src, message->group, message->type, message->wants_ack, message->backoff}};
  if (kind == TO_RADIO && (head.sequence != 0 || head.skips_cca || head.reports_congestion))
    emit(TO_RADIO_WITH_OPTIONS, &head, sizeof head, message->payload, message->length);
  else
    emit(kind, &head.plain, sizeof head.plain, message->payload, message->length);
}

void host_send(uint8_t port, const host_message_t* message) {
  if (port == HOST_RADIO)
    emit_message(TO_RADIO, habits_send(message));
  else
    emit_message(TO_SERIAL, message);
}

void host_report_tasks(uint8_t waiting) {
  emit(TASKS, &waiting, sizeof waiting, NULL, 0);
}

void host_set_radio(uint8_t on) {
  emit(SET_RADIO, &on, sizeof on, NULL, 0);
}

void host_set_address(uint16_t address, uint8_t group) {
  emit(SET_ADDRESS, &address, sizeof address, &group, sizeof group);
}

void host_refuse(void) {
  emit(REFUSAL, "", 0, NULL, 0);
}

void host_tell(const void* news, uint8_t length) {
  emit(TELL, news, length, NULL, 0);
}

void host_text(uint8_t style, const char* channel, size_t channel_length, const char* text, size_t length) {
  uint8_t head[2 + LONGEST_CHANNEL] = {style, channel_length < LONGEST_CHANNEL ? channel_length : LONGEST_CHANNEL};
  memcpy(head + 2, channel, head[1]);
  emit(TEXT, head, 2 + head[1], text, length);
}

void host_show_warning(const char* text) {
  emit(WARNING, text, strlen(text), NULL, 0);
}

uint8_t host_fails(uint8_t what) {
  return settings.failures > 0 && what != HOST_READ_FAILS && host_draw() <= settings.failures;
}

uint16_t host_sense(void) {
  return settings.least_reading + host_draw() % (settings.greatest_reading - settings.least_reading + 1);
}

static void configure(const uint8_t* body, size_t length) {
  static int is_seeded;
  memset(&settings, 0, sizeof settings);
  memcpy(&settings, body, length < sizeof settings ? length : sizeof settings - 1);
  if (!is_seeded || settings.seed != host_seed)
    host_reseed(settings.seed);
  is_seeded = 1;
  host_channels = settings.channels[0] != '\0' ? settings.channels : NULL;
}

static void behave(const uint8_t* body, size_t length) {
  host_like_tossim = body[0];
  host_lacks_serial = host_is_stepped = body[1];
  host_radio_start_up = length > 2 ? body[2] : 0;
  habits_start();
  emit(ANSWER, "", 0, NULL, 0);
}

static void list_variables(void) {
  const struct host_variable* variable;
  for (variable = mote_variables; variable < mote_variables + mote_variable_count; variable++) {
    PACKED {
      uint64_t size;
      uint8_t flags;
      char type[32];
    } head = {variable->size, variable->flags};
    strncpy(head.type, variable->type, sizeof head.type);
    emit(ANSWER, &head, sizeof head, variable->name, strnlen(variable->name, LONGEST_BODY - sizeof head));
  }
}

static void read_variable(unsigned id, const uint8_t* body) {
  const PACKED { uint32_t index; }* head = (const void*)body;
  const char* contents;
  size_t left, length;
  if (head->index >= mote_variable_count)
    return;
  contents = memory_find(id, mote_variables[head->index].start);
  left = mote_variables[head->index].size;
  for (; left > 0; left -= length, contents += length)
    emit(ANSWER, contents, length = left < LONGEST_BODY ? left : LONGEST_BODY, NULL, 0);
}

static void receive(uint8_t port, uint8_t is_forced, const uint8_t* body, size_t length) {
  const PACKED {
    uint16_t dest, src;
    uint8_t group, type;
    int8_t strength;
  }* head = (const void*)body;
  host_message_t message = {head->dest, head->src, head->group, head->type, .strength = head->strength};
  message.length = length - sizeof *head;
  message.payload = body + sizeof *head;
  message.is_forced = is_forced;
  if (port == HOST_RADIO && !is_forced)
    habits_receive(&message);
  mote_receive(port, &message);
}

static void report_congestion(void) {
  uint16_t backoff = mote_channel_busy();
  if (backoff != HOST_USUAL_BACKOFF)
    emit(BACK_OFF, &backoff, sizeof backoff, NULL, 0);
}

void records_handle(const uint8_t* input, size_t length) {
  const PACKED {
    uint8_t kind;
    uint16_t node;
    uint64_t ticks;
    int64_t time;
  }* head = (const void*)input;
  const uint8_t* body = input + sizeof *head;
  host_message_t amended;

  length -= sizeof *head;
  records_length = 0;
  switch (head->kind) {
    case CONFIGURE:
      configure(body, length);
      return;
    case BEHAVE:
      behave(body, length);
      return;
    case CONNECT_SERIAL:
      host_lacks_serial = 0;
      return;
    case LIST_VARIABLES:
      list_variables();
      return;
    case READ_VARIABLE:
      read_variable(head->node, body);
      return;
  }
  host_ticks = head->ticks;
  host_time = head->time;
  habits_enter(head->node);
  memory_switch_to(host_node = head->node);
  switch (head->kind) {
    case BOOT:
      memory_reset();
      habits_forget_frame();
      if (length > 0)
        mote_ask(body, length);
      mote_boot(head->node);
      break;
    case WAKE:
      mote_wake();
      break;
    case SENT:
      habits_forget_frame();
      mote_sent(body[0]);
      break;
    case FROM_RADIO:
    case FROM_SERIAL:
      receive(head->kind == FROM_RADIO ? HOST_RADIO : HOST_SERIAL, 0, body, length);
      break;
    case INJECT:
      receive(body[0], 1, body + 1, length - 1);
      break;
    case RUN_TASK:
      mote_run_task();
      break;
    case ASK:
      mote_ask(body, length);
      break;
    case BUTTON:
      if (mote_button(body[0]))
        emit(BUTTON_TAKEN, "", 0, NULL, 0);
      break;
    case CHANNEL_BUSY:
      report_congestion();
      break;
  }
  if (habits_amend(&amended))
    emit_message(AMEND, &amended);
}
