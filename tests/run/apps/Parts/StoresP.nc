#include "../check.h"

module StoresP {
  uses {
    interface Boot;
    interface Crc;
    interface BigQueue<uint16_t> as Queue;
    interface Cache<uint32_t>;
    interface TaskBasic as Urgent;
    interface Leds;
  }
}
implementation {
  void checkQueue() {
    uint16_t i;
    for (i = 0; i < 300; i++)
      CHECK(!call Queue.full() && call Queue.enqueue(i) == SUCCESS);
    CHECK(call Queue.enqueue(0) == FAIL && call Queue.size() == call Queue.maxSize());
    for (i = 0; i < 400; i++)
      CHECK(call Queue.dequeue() == i && call Queue.enqueue(i + 300) == SUCCESS);
    CHECK(call Queue.head() == 400 && call Queue.element(299) == 699 && !call Queue.empty());
  }

  void checkCache() {
    uint32_t keys[] = {1, 2, 2, 3, 1, 0x10002}, i;
    CHECK(!call Cache.lookup(0));
    for (i = 0; i < 6; i++)
      call Cache.insert(keys[i]);
    CHECK(call Cache.lookup(1) && !call Cache.lookup(2) && call Cache.lookup(3) && call Cache.lookup(0x10002));
    call Cache.flush();
    CHECK(!call Cache.lookup(1));
  }

  task void check() {
    /* The check value of CRC-16/XMODEM. */
    CHECK(call Crc.crc16("123456789", 9) == 0x31C3);
    CHECK(call Crc.seededCrc16(call Crc.crc16("1234", 4), "56789", 5) == 0x31C3);
    CHECK(LEDS_LED2 == 4); /* with no LedsC, and no header */
    checkQueue();
    checkCache();
    printf("stores checked\n");
  }

  event void Boot.booted() {
    post check();
    call Urgent.postTask();
  }

  event void Urgent.runTask() { printf("urgent\n"); }
}
