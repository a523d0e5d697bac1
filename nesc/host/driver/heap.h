/* A mote's heap. Each driver has its own: arena.c, fuzz/heap.c or system_heap.c. */
#ifndef HOST_HEAP_H
#define HOST_HEAP_H

#include <stddef.h>

void* libc_malloc(size_t size);
void* libc_calloc(size_t items, size_t size);
void* libc_realloc(void* block, size_t size);
void libc_free(void* block);

#endif
