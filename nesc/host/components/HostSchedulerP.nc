module HostSchedulerP {
  provides interface HostScheduler;
  provides interface HostTask[uint8_t id];
}
implementation {
  enum { TASKS = uniqueCount("HostTask") };

  /* A task waits at most once, so the queue cannot overflow. */
  norace uint8_t queue[TASKS];
  norace uint8_t waiting;

  async command error_t HostTask.schedule[uint8_t id]() {
    if (memchr(queue, id, waiting) != NULL)
      return EBUSY;
    queue[waiting++] = id;
    return SUCCESS;
  }

  command void HostScheduler.drain() {
    while (waiting > 0) {
      uint8_t id = queue[0];
      memmove(queue, queue + 1, --waiting);
      signal HostTask.run[id]();
    }
  }

  default event void HostTask.run[uint8_t id]() {}
}
