generic module BigQueueC(typedef host_item_t, uint16_t HOST_ROOM) {
  provides interface BigQueue<host_item_t> as Queue;
}
implementation {
  host_item_t ring[HOST_ROOM];
  uint16_t first, count;

  host_item_t* place(uint16_t fromHead) { return &ring[((uint32_t)first + fromHead) % HOST_ROOM]; }

  command error_t Queue.enqueue(host_item_t item) {
    if (call Queue.full())
      return FAIL;
    *place(count++) = item;
    return SUCCESS;
  }

  command host_item_t Queue.dequeue() {
    host_item_t* oldest = place(0);
    if (!call Queue.empty()) {
      first = place(1) - ring;
      count--;
    }
    return *oldest;
  }

  command host_item_t Queue.head() { return *place(0); }
  command host_item_t Queue.element(uint16_t fromHead) { return *place(fromHead); }

  command uint16_t Queue.size() { return count; }
  command uint16_t Queue.maxSize() { return HOST_ROOM; }
  command bool Queue.empty() { return count == 0; }
  command bool Queue.full() { return count == HOST_ROOM; }
}
