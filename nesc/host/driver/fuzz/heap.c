#include "heap.h"

#include <sanitizer/allocator_interface.h>
#include <stdlib.h>
#include <string.h>

#include "../heap.h"
#include "faults.h"

/* Beyond either, malloc fails, as it would have long before on a mote. */
enum { MOST_BLOCKS = 4096, LARGEST_BLOCK = 1 << 16 };

static void* blocks[MOST_BLOCKS];
static size_t count;

void heap_reset(void) {
  while (count > 0)
    free(blocks[--count]);
}

static void check_allocated(void* start) {
  if (!__sanitizer_get_ownership(start))
    faults_raise(FAULT_MEMORY, NULL, "it frees what is not allocated, or frees it twice");
}

void* libc_calloc(size_t items, size_t size) {
  if (count == MOST_BLOCKS || items > LARGEST_BLOCK || size > LARGEST_BLOCK || items * size > LARGEST_BLOCK)
    return NULL;
  return blocks[count++] = calloc(items, size);
}

void* libc_malloc(size_t size) {
  return libc_calloc(1, size);
}

/* A block that the C library allocated itself, as `realpath` does, is not among `blocks`. */
void libc_free(void* start) {
  size_t index = count;
  if (start == NULL)
    return;
  check_allocated(start);
  while (index > 0 && blocks[index - 1] != start)
    index--;
  if (index > 0)
    blocks[index - 1] = blocks[--count];
  free(start);
}

void* libc_realloc(void* start, size_t size) {
  void* moved;
  if (start == NULL)
    return libc_malloc(size);
  check_allocated(start);
  if ((moved = libc_malloc(size)) != NULL) {
    size_t had = __sanitizer_get_allocated_size(start);
    memcpy(moved, start, had < size ? had : size);
    libc_free(start);
  }
  return moved;
}
