/* The heap of motes that have a process of their own. It is the C library's, which the address sanitizer checks. */
#include <stdlib.h>

#include "heap.h"

void* libc_malloc(size_t size) {
  return malloc(size);
}

void* libc_calloc(size_t items, size_t size) {
  return calloc(items, size);
}

void* libc_realloc(void* block, size_t size) {
  return realloc(block, size);
}

void libc_free(void* block) {
  free(block);
}
