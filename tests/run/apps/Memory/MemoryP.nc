/** Each second, it adds its id to a count by every kind of pointer, and prints the counts. */
module MemoryP {
  uses interface Boot;
  uses interface Timer<TMilli>;
}
implementation {
  int counts[5], next;
  int* initial = &counts[0];
  int* const CONSTANT[] = {&counts[1], &counts[2]};
  struct { char odd; int* end; } __attribute__((packed)) packed = {1, counts + 4};
  int** onHeap;
  uint8_t table[48000];

  int addLocally(int amount) {
    static int sum, *toSum = &sum;
    *toSum += amount;
    return sum;
  }

  int (*add)(int) = addLocally;

  event void Boot.booted() {
    onHeap = malloc(sizeof *onHeap);
    *onHeap = &counts[4];
    call Timer.startPeriodic(1024);
  }

  event void Timer.fired() {
    volatile int one = STEPS[0];
    int id = oldStyle(TOS_NODE_ID), index;
    *initial += id;
    *CONSTANT[one - 1] += id;
    *CONSTANT[one] += id;
    packed.end[-one] += id;
    **onHeap += id;
    table[sizeof table - one] += id;
    next += id;
    *toTotal += id;
    printf("%d:", id);
    for (index = 0; index < 5; index++)
      printf(" %d", counts[index]);
    printf(" %d %d", table[sizeof table - 1], add(id));
#ifdef OVERREAD
    printf(" %d", counts[4 + one]);
#else
    printf(" %d", next);
#endif
    printf(", total %d\n", total);
  }
}
