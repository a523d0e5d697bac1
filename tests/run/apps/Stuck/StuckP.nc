#include <unistd.h>

int pthread_mutex_lock(void* mutex);

/** Each node up to 12 has a way of its own never to finish booting. */
module StuckP {
  uses interface Boot;
}
implementation {
  char table[1 << 20];
  volatile size_t size = sizeof table - 1;
  volatile double sink = 0.5;
  uint64_t mutex[8];

  int compare(const void* left, const void* right) {
    return memcmp(left, right, 64);
  }

  int deeper(int depth) {
    volatile char frame[64];
    frame[size % 2] = 1;
    return deeper(depth + 1) + frame[size % 2];
  }

  event void Boot.booted() {
    printf("booted\n");
    if (getenv("STUCK_MARK") != NULL)
      remove(getenv("STUCK_MARK"));
    memset(table, 'x', size);
    switch (TOS_NODE_ID) {
      case 0: for (;;) memset(table, 1, size);
      case 1: for (;;) memmove(table, table + 1, size);
      case 2: for (;;) size = strlen(table);
      case 3: for (;;) snprintf(table, size, "%.9999f", sink);
      case 4: for (;;) qsort(table, size / 64, 64, compare);
      case 5: for (;;) sink = tgamma(fmod(1e300, sink) + 2);
      case 6: for (;;) fclose(fopen("/dev/zero", "r"));
      case 7: for (;;) free(malloc(size));
      case 8: for (;;) getchar();
      case 9: sink = fgets(table, 9, stdin) != NULL; break;
      case 10: pause(); break;
      case 11: for (;;) pthread_mutex_lock(mutex);
      case 12: sink = deeper(0);
    }
  }
}
