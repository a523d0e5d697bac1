/*
 * Gives each mote its variables at an address of its own, laid out as the linker laid them out. Its code adds an
 * offset to reach them, as rebased.h says, so a switch costs the same however many there are.
 * What the linker made stays as it is at power-on.
 */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "driver.h"
#include "fences.h"
#include "memory.h"

enum { IDS = 65536, CACHE_LINE = 64, CACHE_WAY = 4096, HUGE_PAGE = 2 << 20, PREFETCHED = 384 };
/*
 * So many motes have a fenced region each. Each later region holds at least as many as all before it, side by side in
 * huge pages: a process has few mappings, and a processor keeps track of few pages.
 */
enum { FENCED_ALONE = 128, MOST_REGIONS = FENCED_ALONE + 16 };
/* What follows a mote's variables, so that a write a little beyond them does no harm. */
enum { SLACK_ALONE = 65536, SLACK_SIDE_BY_SIDE = 256 };
/* Such a write stays, so it is enough to look at some switches. A prime, so that motes in step all get their turn. */
enum { SWITCHES_PER_LOOK = 31 };

#define SIZE ((size_t)(mote_memory_end - mote_memory_start))

long host_own_offset, host_global_offset;

/* 0 until the mote has run. */
static long offsets[IDS];

/* That of the memory which has the shared variables, and a flag for each of their bytes. */
static long shared_offset;
static uint8_t* is_shared;

/* Where an initial value is the address of a variable. */
static const char** pointers;
static size_t pointer_count;

static struct region {
  char* start;
  size_t size;
} regions[MOST_REGIONS];
static size_t region_count;

static void* or_fail(void* allocated) {
  if (allocated == NULL)
    host_fail("there is no memory left for it");
  return allocated;
}

static uintptr_t word_at(const char* place) {
  uintptr_t word;
  memcpy(&word, place, sizeof word);
  return word;
}

/*
 * They are told by their values: the loader puts the variables at a high address that no number is likely to equal.
 * A packed struct may have one at any byte.
 */
static void find_pointers(void) {
  const char* place;
  for (place = mote_memory_start; place + sizeof(uintptr_t) <= mote_memory_end; place++) {
    if (word_at(place) - ((uintptr_t)mote_memory_start - FENCE) < SIZE + 2 * FENCE) {
      pointers = or_fail(realloc(pointers, (pointer_count + 1) * sizeof *pointers));
      pointers[pointer_count++] = place;
    }
  }
}

static char* add_region(size_t size) {
  char* start = or_fail(map_fenced(size));
  regions[region_count++] = (struct region){start, size};
  return start;
}

/* Odd numbers of lines and of pages keep one variable of all motes from falling in one set of the caches. */
static char* allocate(void) {
  static size_t placed;
  static char *next, *end;
  size_t stride = (SIZE + SLACK_SIDE_BY_SIDE) | CACHE_LINE, page = getpagesize();
  if (placed++ < FENCED_ALONE)
    return add_region(((SIZE + SLACK_ALONE) / page + 1 | 1) * page) + placed * stride % CACHE_WAY;
  if ((size_t)(end - next) < stride) {
    size_t size = (placed * stride / HUGE_PAGE + 1) * HUGE_PAGE;
    next = add_region(HUGE_PAGE + size);
    next += -(uintptr_t)next % HUGE_PAGE;
    end = next + size;
    madvise(next, size, MADV_HUGEPAGE);
  }
  return (next += stride) - stride;
}

static long new_offset(void) {
  if (region_count == 0) {
    find_pointers();
    /* A use that was not rebased then faults, and does not pass unseen from mote to mote. */
    mprotect(mote_memory_start, SIZE, PROT_READ);
  }
  return (uintptr_t)allocate() - (uintptr_t)mote_memory_start;
}

/* From a variable to where the mote with the offset `own` has it. */
static char* rebased(uintptr_t variable, long own) {
  size_t index = variable - (uintptr_t)mote_memory_start;
  return (char*)(variable + (is_shared != NULL && index < SIZE && is_shared[index] ? shared_offset : own));
}

static void power_on(long offset) {
  size_t index;
  memcpy((char*)((uintptr_t)mote_memory_start + offset), mote_memory_start, SIZE);
  for (index = 0; index < pointer_count; index++) {
    char* pointer = rebased(word_at(pointers[index]), offset);
    memcpy((char*)((uintptr_t)pointers[index] + offset), &pointer, sizeof pointer);
  }
}

/* Among many motes, few variables are in the cache. The platform's own, which each entry needs, are at the two ends. */
static void prefetch(long offset) {
  size_t distance;
  for (distance = 0; distance < PREFETCHED; distance += CACHE_LINE) {
    __builtin_prefetch((char*)((uintptr_t)mote_memory_start + offset + distance));
    __builtin_prefetch((char*)((uintptr_t)mote_memory_end + offset - CACHE_LINE - distance));
  }
}

static void warn_of_overrun(long offset) {
  static const char untouched[SLACK_SIDE_BY_SIDE];
  if (memcmp((char*)((uintptr_t)mote_memory_end + offset), untouched, sizeof untouched) != 0)
    host_warn("something has written beyond the end of its variables, which can damage another node's; --sanitize finds the line");
}

void memory_switch_to(unsigned id) {
  static unsigned switches;
  if (offsets[id] == 0)
    power_on(offsets[id] = new_offset());
  if (++switches % SWITCHES_PER_LOOK == 0)
    warn_of_overrun(offsets[id]);
  host_own_offset = offsets[id];
  if (region_count > FENCED_ALONE)
    prefetch(host_own_offset);
  host_global_offset = is_shared != NULL ? shared_offset : host_own_offset;
}

void memory_reset(void) {
  power_on(host_own_offset);
}

static int holds(long offset, const void* start, size_t size) {
  return size <= SIZE && (uintptr_t)start - offset - (uintptr_t)mote_memory_start <= SIZE - size;
}

int memory_holds(const void* start, size_t size) {
  return holds(host_own_offset, start, size) || holds(host_global_offset, start, size);
}

void memory_share(char* variable, size_t size) {
  if (is_shared == NULL) {
    power_on(shared_offset = new_offset());
    is_shared = or_fail(calloc(SIZE, 1));
  }
  memset(is_shared + (variable - mote_memory_start), 1, size);
}

int memory_is_as_at_power_on(const char* variable, size_t size) {
  const char* now = rebased((uintptr_t)variable, host_own_offset);
  long offset = (uintptr_t)now - (uintptr_t)variable;
  size_t index, compared = 0;
  for (index = 0; index < pointer_count; index++) {
    size_t at = pointers[index] - variable;
    if (at >= size)
      continue;
    if (memcmp(now + compared, variable + compared, at - compared) != 0 ||
        word_at(now + at) != (uintptr_t)rebased(word_at(pointers[index]), offset))
      return 0;
    compared = at + sizeof(uintptr_t);
  }
  return memcmp(now + compared, variable + compared, size - compared) == 0;
}

const char* memory_find(unsigned id, const char* variable) {
  return holds(0, variable, 0) ? rebased((uintptr_t)variable, offsets[id]) : variable;
}

/* A function that the mote gave to `atexit` runs after this, on what the linker made. */
__attribute__((destructor)) static void release(void) {
  mprotect(mote_memory_start, SIZE, PROT_READ | PROT_WRITE);
  host_own_offset = host_global_offset = 0;
  while (region_count-- > 0)
    unmap_fenced(regions[region_count].start, regions[region_count].size);
  free(pointers);
  free(is_shared);
}
