/*
 * The heap of motes that are loaded into the simulator. It is not the C library's, so a mote that misuses it, or is cut
 * short in the middle of it, leaves the simulator's own whole.
 */
#include "arena.h"

#include <errno.h>
#include <malloc.h>
#include <string.h>
#include <sys/resource.h>

#include "driver.h"
#include "fences.h"
#include "heap.h"
#include "memory.h"

/* A block has 2^order bytes, its head included. */
enum { LEAST_ORDER = 5, ORDERS = 31, IN_USE = 0x55534544 };
/* Address space is taken as it is needed, in regions with a fence on either side. */
enum { LEAST_REGION = 1 << 20, MOST_REGIONS = 256 };

typedef struct head {
  uint32_t order, state;
  struct head* next_free;
} head_t;

typedef struct {
  char* start;
  size_t size, used;
} region_t;

static const size_t ROOM = (size_t)1 << ORDERS;

extern char __ehdr_start[], _end[];

char* arena_stack_top;

static region_t regions[MOST_REGIONS];
static size_t region_count, carved;
static head_t* free_blocks[ORDERS];

static void* refuse(const char* cause) {
  host_warn("malloc returns NULL, since %s", cause);
  errno = ENOMEM;
  return NULL;
}

static int is_limited(int resource) {
  struct rlimit limit;
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

static int add_region(size_t size) {
  char* start = region_count < MOST_REGIONS ? map_fenced(size) : NULL;
  if (start != NULL)
    regions[region_count++] = (region_t){start, size, 0};
  return start != NULL;
}

/* It grows by half if it can, so that there are few regions. */
static int grow(size_t least) {
  size_t size = least > carved / 2 ? least : carved / 2;
  for (; size >= least; size /= 2)
    if (add_region((size + LEAST_REGION - 1) / LEAST_REGION * LEAST_REGION))
      return 1;
  return 0;
}

static head_t* carve(uint32_t order) {
  size_t size = (size_t)1 << order;
  region_t* last = &regions[region_count > 0 ? region_count - 1 : 0];
  if (order == ORDERS || ROOM - carved < size)
    return refuse("a program's motes have a heap of 2 GiB between them, and a block is under 1 GiB");
  if (last->size - last->used < size && !grow(size))
    return refuse(is_limited(RLIMIT_AS)     ? "the limit of `ulimit -v` is reached"
                  : is_limited(RLIMIT_DATA) ? "the limit of `ulimit -d` is reached"
                                            : "the system has no memory left");
  last = &regions[region_count - 1];
  carved += size;
  last->used += size;
  return (head_t*)(last->start + last->used - size);
}

/* It is zeroed, so that a run is the same every time. */
void* libc_malloc(size_t size) {
  uint32_t order = LEAST_ORDER;
  head_t* head;
  while (order < ORDERS && ((size_t)1 << order) - sizeof *head < size)
    order++;
  if (order < ORDERS && (head = free_blocks[order]) != NULL)
    free_blocks[order] = head->next_free;
  else if ((head = carve(order)) == NULL)
    return NULL;
  *head = (head_t){order, IN_USE, NULL};
  return memset(head + 1, 0, size);
}

void* libc_calloc(size_t items, size_t size) {
  return libc_malloc(size != 0 && items > ROOM / size ? ROOM : items * size);
}

/* As far as can be told without asking the C library, which would trust it. */
static int may_be_the_librarys(char* block) {
  int is_global = (block >= __ehdr_start && block < _end) || memory_holds(block, 1);
  int is_local = block >= (char*)__builtin_frame_address(0) && block < arena_stack_top;
  return (uintptr_t)block >= FENCE && (uintptr_t)block % sizeof(head_t) == 0 && !is_global && !is_local;
}

/* NULL for a block that the C library allocated itself, as `realpath` does. */
static head_t* head_of(char* block) {
  head_t* head = (head_t*)block - 1;
  size_t index = region_count;
  while (index > 0 && (size_t)(block - regions[index - 1].start) >= regions[index - 1].size)
    index--;
  if (index == 0 && may_be_the_librarys(block))
    return NULL;
  if (index == 0 || (char*)head < regions[index - 1].start || head->state != IN_USE || head->order >= ORDERS)
    host_fail("it freed what is not allocated, or freed it twice");
  return head;
}

/* A block of the C library's is left allocated, since a wrong guess would damage the simulator's heap. */
void libc_free(void* block) {
  head_t* head = block == NULL ? NULL : head_of(block);
  if (head != NULL) {
    *head = (head_t){head->order, 0, free_blocks[head->order]};
    free_blocks[head->order] = head;
  }
}

void* libc_realloc(void* block, size_t size) {
  head_t* head = block == NULL ? NULL : head_of(block);
  size_t had = head == NULL ? malloc_usable_size(block) : ((size_t)1 << head->order) - sizeof *head;
  void* moved = block != NULL && size <= had ? block : libc_malloc(size);
  if (moved != block && moved != NULL && block != NULL) {
    memcpy(moved, block, had);
    libc_free(block);
  }
  return moved;
}

__attribute__((destructor)) static void release(void) {
  while (region_count-- > 0)
    unmap_fenced(regions[region_count].start, regions[region_count].size);
}
