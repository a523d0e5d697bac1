/*
 * Gives each mote its variables by copying them out and another's in. They stay where the linker put them, which is
 * where the sanitizers keep watch on them.
 */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "driver.h"
#include "fences.h"
#include "memory.h"

enum { IDS = 65536 };

extern char mote_fence_before[], mote_fence_after[];

/* The stretches that each mote has for itself. They are saved one after another. */
typedef struct {
  char *start, *end;
} stretch_t;

static stretch_t whole = {mote_memory_start, mote_memory_end};
static stretch_t* stretches = &whole;
static size_t stretch_count = 1;

/* All of the memory, and not only the stretches. */
static char* at_power_on;
static char* saved[IDS];
static unsigned current = IDS;

#ifdef HOST_SANITIZED
/* The sanitizer would object to memcpy, for the gaps that it keeps between variables. Each starts on such a chunk. */
typedef struct {
  uint64_t words[2];
} chunk_t;

static void copy(char* to, const char* from, size_t size) {
  size_t i;
  for (i = 0; i < size / sizeof(chunk_t); i++) {
    ((chunk_t*)to)[i] = ((const chunk_t*)from)[i];
    __asm__ volatile("" ::: "memory");
  }
}
#else
typedef char chunk_t;
#define copy memcpy
#endif

static void* allocate(size_t size) {
  void* memory;
  if (posix_memalign(&memory, 64, size) != 0)
    host_fail("there is no memory left for it");
  return memory;
}

static void prepare(void) {
  size_t size = mote_memory_end - mote_memory_start;
  if (at_power_on != NULL)
    return;
  copy(at_power_on = allocate(size), mote_memory_start, size);
  mprotect(mote_fence_before, FENCE, PROT_NONE);
  mprotect(mote_fence_after, FENCE, PROT_NONE);
}

static size_t size_of(const stretch_t* stretch) {
  return stretch->end - stretch->start;
}

void memory_switch_to(unsigned id) {
  const stretch_t* stretch;
  size_t offset = 0;
  if (id == current)
    return;
  for (stretch = stretches; stretch < stretches + stretch_count; offset += size_of(stretch++)) {
    if (current < IDS)
      copy(saved[current] + offset, stretch->start, size_of(stretch));
    if (saved[id] != NULL)
      copy(stretch->start, saved[id] + offset, size_of(stretch));
  }
  if (saved[id] == NULL) {
    saved[id] = allocate(offset);
    memory_reset();
  }
  current = id;
}

void memory_reset(void) {
  const stretch_t* stretch;
  prepare();
  for (stretch = stretches; stretch < stretches + stretch_count; stretch++)
    copy(stretch->start, at_power_on + (stretch->start - mote_memory_start), size_of(stretch));
}

int memory_holds(const void* start, size_t size) {
  return (const char*)start >= mote_memory_start && (const char*)start + size <= mote_memory_end;
}

void memory_share(char* start, size_t size) {
  stretch_t* wider = memcpy(allocate((stretch_count + 1) * sizeof *wider), stretches, stretch_count * sizeof *wider);
  size_t index, count = stretch_count;
  for (index = 0; index < count; index++) {
    if (size > 0 && start >= wider[index].start && start + size <= wider[index].end) {
      wider[stretch_count].start = start + (size + sizeof(chunk_t) - 1) / sizeof(chunk_t) * sizeof(chunk_t);
      wider[stretch_count++].end = wider[index].end;
      wider[index].end = start;
    }
  }
  if (stretches != &whole)
    free(stretches);
  stretches = wider;
}

int memory_is_as_at_power_on(const char* start, size_t size) {
  return at_power_on == NULL || memcmp(start, at_power_on + (start - mote_memory_start), size) == 0;
}

const char* memory_find(unsigned id, const char* start) {
  const stretch_t* stretch;
  size_t offset = 0;
  prepare();
  for (stretch = stretches; stretch < stretches + stretch_count && id != current; offset += size_of(stretch++))
    if (start >= stretch->start && start < stretch->end)
      return saved[id] == NULL ? at_power_on + (start - mote_memory_start) : saved[id] + offset + (start - stretch->start);
  return start;
}

__attribute__((destructor)) static void release(void) {
  unsigned id;
  for (id = 0; id < IDS; id++)
    free(saved[id]);
  free(at_power_on);
  if (stretches != &whole)
    free(stretches);
}
