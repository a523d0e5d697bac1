/* Memory between pages that fault. A loop that runs off it then stops there, and not in the simulator's. */
#ifndef HOST_FENCES_H
#define HOST_FENCES_H

#include <stddef.h>
#include <sys/mman.h>

/* A multiple of every size of page. memory.ld has it too. */
enum { FENCE = 65536 };

static inline void unmap_fenced(char* start, size_t size) {
  munmap(start - FENCE, size + 2 * FENCE);
}

/* `size` is in whole pages, which take no room until they are used. NULL if the system refuses. */
static inline char* map_fenced(size_t size) {
  char* fence = mmap(NULL, size + 2 * FENCE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (fence == MAP_FAILED)
    return NULL;
  if (mprotect(fence + FENCE, size, PROT_READ | PROT_WRITE) == 0)
    return fence + FENCE;
  unmap_fenced(fence + FENCE, size);
  return NULL;
}

#endif
