#include "play.h"

#include <setjmp.h>
#include <string.h>

#include "../driver.h"
#include "../memory.h"
#include "buffers.h"
#include "faults.h"
#include "flow.h"
#include "heap.h"
#include "trail.h"

enum {
  TICKS_PER_MILLI = 32,
  /* From a send to its sendDone on a free channel: 8 ms. */
  TICKS_PER_FRAME = 256,
  /* After so many timers a history is over, so that none takes long. */
  MOST_WAKES = 2048,
};

size_t play_steps_begun;

static struct {
  uint16_t address;
  uint8_t group;
  uint64_t wake_at, sent_at;
  uint8_t wants_ack;
  unsigned wakes;
  unsigned failures[FAILURES];
  uint16_t reading;
} world;

void host_wake_at(uint64_t tick) {
  world.wake_at = tick;
}

void host_send(uint8_t port, const host_message_t* message) {
  if (port == HOST_RADIO) {
    world.sent_at = host_ticks + TICKS_PER_FRAME;
    world.wants_ack = message->wants_ack;
  }
}

void host_set_address(uint16_t address, uint8_t group) {
  world.address = address;
  world.group = group;
}

uint8_t host_fails(uint8_t what) {
  return world.failures[what] > 0 && world.failures[what]--;
}

uint16_t host_sense(void) {
  return world.reading;
}

void host_set_radio(uint8_t on) {}
void host_refuse(void) {}
void host_show_warning(const char* text) {}
void host_tell(const void* news, uint8_t length) {}
void host_text(uint8_t style, const char* channel, size_t channel_length, const char* text, size_t length) {}

static void advance_to(uint64_t tick) {
  host_ticks = tick > host_ticks ? tick : host_ticks;
  host_time = host_ticks * 9765625 / TICKS_PER_MILLI;
  flow_enter();
}

/* While the channel is busy, the frame that waits for it is not sent. */
static void let_time_pass(uint32_t millis, int is_busy) {
  uint64_t end = host_ticks + (uint64_t)millis * TICKS_PER_MILLI;
  for (; !flow_is_spent() && world.wakes < MOST_WAKES; world.wakes++) {
    if (!is_busy && world.sent_at <= end && world.sent_at <= world.wake_at) {
      advance_to(world.sent_at);
      world.sent_at = HOST_NEVER;
      mote_sent(world.wants_ack && !host_fails(ACK_FAILS));
    } else if (world.wake_at <= end) {
      advance_to(world.wake_at);
      world.wake_at = HOST_NEVER;
      mote_wake();
    } else {
      advance_to(end);
      return;
    }
  }
  faults_end_history();
}

static void deliver(const step_t* step, int is_forced) {
  const uint16_t addressees[ADDRESSEES] = {world.address, 0xFFFF, (world.address + 1) % 0xFFFF};
  host_message_t message = {
      .dest = addressees[step->message.addressee % ADDRESSEES],
      .src = step->message.src,
      .group = world.group,
      .type = step->message.type,
      .length = step->message.length,
      .payload = step->message.payload,
      .strength = step->message.strength,
      .is_forced = is_forced,
  };
  flow_enter();
  mote_receive(step->kind == STEP_RADIO ? HOST_RADIO : HOST_SERIAL, &message);
}

static void power_on(uint16_t node, uint8_t seed) {
  memory_reset();
  buffers_reset();
  heap_reset();
  flow_reset();
  trail_reset();
  memset(&world, 0, sizeof world);
  world.wake_at = world.sent_at = HOST_NEVER;
  host_ticks = host_time = 0;
  host_node = node;
  host_reseed(seed);
}

/* Failures and readings at the start of a history are in force at boot. */
static void play_steps(const history_t* history) {
  int has_booted = 0;
  while (play_steps_begun < history->count) {
    const step_t* step = &history->steps[play_steps_begun];
    if (step->kind < STEP_FAIL && !has_booted++)
      mote_boot(host_node);
    play_steps_begun++;
    if (step->kind == STEP_FAIL)
      world.failures[step->fail.what % FAILURES] = step->fail.times;
    else if (step->kind == STEP_SENSOR)
      world.reading = step->sensor.reading;
    else if (step->kind <= STEP_SERIAL)
      deliver(step, 0);
    else
      let_time_pass(step->wait.millis, step->kind == STEP_BUSY);
  }
  if (!has_booted)
    mote_boot(host_node);
}

void play(const history_t* history) {
  play_steps_begun = 0;
  power_on(history->head.node, history->head.seed);
  if (FAULTS_BEGIN())
    play_steps(history);
  faults_finish();
}

uint32_t play_millis_to_timer(void) {
  int is_running = world.wake_at != HOST_NEVER && world.wake_at >= host_ticks;
  return !is_running ? 0 : (world.wake_at - host_ticks) / TICKS_PER_MILLI + 1;
}

int play_is_heeded(uint8_t port, uint8_t addressee, uint8_t type) {
  step_t step = {.kind = port, .message = {.type = type, .addressee = addressee}};
  power_on(1, 0);
  if (FAULTS_BEGIN())
    mote_boot(host_node);
  if (FAULTS_BEGIN())
    deliver(&step, 1);
  faults_finish();
  return buffers_heeded;
}
