#include "habits.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "memory.h"
#include "variables.h"

enum { IDS = 65536, FOOTER = 2, LONGEST_BUFFER = 255 + FOOTER };
/*
 * In bytes that are compared, to see whether a global has changed: what a run may spend at once, what it gains at each
 * switch of mote, and what a variable costs beyond its size. So large globals are looked at less often.
 */
enum { FIRST_CREDIT = 16 << 20, CREDIT_PER_SWITCH = 64, COST_OF_A_VARIABLE = 64 };

uint8_t host_like_tossim, host_is_stepped, host_radio_start_up, host_lacks_serial;

/* A message_t, up to its metadata. */
typedef struct {
  uint8_t dest[2], src[2], length, group, type, data[LONGEST_BUFFER];
} buffer_t;

/* A mote's last frame. */
typedef struct {
  buffer_t copy;
  host_message_t on_air;
} frame_t;

static frame_t* frames[IDS];
/* Its buffer: NULL once it is sent, or if that is not among the mote's variables. Every entry looks here. */
static const buffer_t* in_mote[IDS];

/* The buffer whose payload the mote has asked for in this entry, as it was then. */
static const uint8_t* opened;
static uint8_t as_opened[LONGEST_BUFFER];

/* The variables outside modules that no mote has changed yet. */
static const struct host_variable** unchanged;
static unsigned unchanged_count, last_id = IDS;
static uint64_t credit = FIRST_CREDIT, cost;
static int has_missed_a_switch;

static size_t buffer_size(void) {
  return offsetof(buffer_t, data) + mote_payload_room() + FOOTER;
}

void habits_start(void) {
  const struct host_variable* variable;
  if ((unchanged = calloc(mote_variable_count + 1, sizeof *unchanged)) == NULL)
    host_fail("there is no memory left for it");
  for (variable = mote_variables; variable < mote_variables + mote_variable_count; variable++) {
    if (!(variable->flags & HOST_IS_GLOBAL) || !memory_holds(variable->start, variable->size))
      continue;
    if (host_like_tossim)
      memory_share(variable->start, variable->size);
    unchanged[unchanged_count++] = variable;
    cost += COST_OF_A_VARIABLE + variable->size;
  }
}

static void warn_of_changed_globals(void) {
  char culprit[sizeof "node 65535"] = "a node";
  unsigned index = 0;
  while (index < unchanged_count) {
    const struct host_variable* variable = unchanged[index];
    if (memory_is_as_at_power_on(variable->start, variable->size)) {
      index++;
      continue;
    }
    if (!host_like_tossim || !has_missed_a_switch)
      snprintf(culprit, sizeof culprit, "node %u", (uint16_t)last_id);
    host_warn("the variable %s is declared outside any module, and %s has changed it. In TOSSIM all motes share it, "
              "and on real motes each has its own", variable->name, culprit);
    unchanged[index] = unchanged[--unchanged_count];
    cost -= COST_OF_A_VARIABLE + variable->size;
  }
}

void habits_enter(unsigned id) {
  opened = NULL;
  if (unchanged_count > 0 && id != last_id && last_id < IDS) {
    int is_due = (credit += CREDIT_PER_SWITCH) >= cost;
    if (is_due) {
      credit -= cost;
      warn_of_changed_globals();
    }
    has_missed_a_switch = !is_due;
  }
  last_id = id;
}

void host_open_payload(const void* payload) {
  if (opened != payload && memory_holds(payload, mote_payload_room()))
    memcpy(as_opened, opened = payload, mote_payload_room());
}

static void check_for_bytes_cut_off(const host_message_t* message) {
  unsigned index = message->length, room = mote_payload_room();
  if (opened != message->payload)
    return;
  if (index < room && memcmp(opened + index, as_opened + index, room - index) == 0)
    index = room;
  while (index < room && (opened[index] == as_opened[index] || opened[index] == 0))
    index++;
  if (index < room)
    host_warn("send has too short a length for a message of type %u: bytes beyond it were set. In TOSSIM the whole "
              "buffer arrives, and on a mote they do not", message->type);
  opened = NULL;
}

/* The copy has zeros beyond the buffer, for a length that is longer than that. */
static void take_copy(frame_t* frame, const buffer_t* buffer) {
  memcpy(&frame->copy, buffer, buffer_size());
  frame->on_air.dest = buffer->dest[0] << 8 | buffer->dest[1];
  frame->on_air.type = buffer->type;
  frame->on_air.length = buffer->length < HOST_FRAME_PAYLOAD ? buffer->length : HOST_FRAME_PAYLOAD;
  frame->on_air.payload = frame->copy.data;
}

const host_message_t* habits_send(const host_message_t* message) {
  const buffer_t* buffer = (const void*)(message->payload - offsetof(buffer_t, data));
  frame_t* frame = frames[host_node];

  check_for_bytes_cut_off(message);
  if (frame == NULL && (frame = frames[host_node] = calloc(1, sizeof *frame)) == NULL)
    host_fail("there is no memory left for it");
  in_mote[host_node] = memory_holds(buffer, buffer_size()) ? buffer : NULL;
  frame->on_air = *message;
  /* A buffer elsewhere may be a cast of something smaller. */
  if (in_mote[host_node] == NULL && !host_like_tossim)
    return message;
  take_copy(frame, buffer);
  return host_like_tossim ? &frame->on_air : message;
}

void habits_forget_frame(void) {
  in_mote[host_node] = NULL;
}

int habits_amend(host_message_t* amended) {
  const buffer_t* buffer = in_mote[host_node];
  frame_t* frame = frames[host_node];
  if (buffer == NULL || memcmp(buffer, &frame->copy, buffer_size()) == 0)
    return 0;
  if (memcmp(buffer->data, frame->copy.data, buffer_size() - offsetof(buffer_t, data)) != 0)
    host_warn("a message of type %u was changed between send and sendDone. In TOSSIM the change arrives, and on a mote "
              "the radio may have the old bytes already", frame->on_air.type);
  take_copy(frame, buffer);
  *amended = frame->on_air;
  return host_like_tossim;
}

void habits_receive(host_message_t* message) {
  const frame_t* frame = frames[message->src];
  /* The sender may run another program, or have taken another address. */
  if (!host_like_tossim || frame == NULL || frame->on_air.type != message->type ||
      frame->on_air.length != message->length || memcmp(frame->copy.data, message->payload, message->length) != 0)
    return;
  message->payload = frame->copy.data;
  message->length = frame->copy.length;
  message->is_whole_buffer = 1;
}

__attribute__((destructor)) static void release(void) {
  unsigned id;
  for (id = 0; id < IDS; id++)
    free(frames[id]);
  free(unchanged);
}
