module HostSchedulerP {
  provides interface Scheduler;
  provides interface Get<uint8_t> as WaitingTasks;
  provides interface TaskBasic[uint8_t id];
  uses interface McuSleep; /* only for SchedulerBasicP's users to wire to */
}
implementation {
  enum { HOST_TASKS = uniqueCount("TinySchedulerC.TaskBasic"), HOST_ROOM = HOST_TASKS > 0 ? HOST_TASKS : 1 };

  typedef char host_at_most_255_tasks[HOST_TASKS <= 255 ? 1 : -1];

  /* A task waits at most once, so the ring cannot overflow. */
  norace uint8_t ring[HOST_ROOM], first, waiting;
  norace bool isWaiting[HOST_ROOM];

  async command error_t TaskBasic.postTask[uint8_t id]() {
    if (id >= HOST_TASKS)
      host_fail("a TaskBasic is wired to a number that is not unique(\"TinySchedulerC.TaskBasic\")");
    if (isWaiting[id])
      return EBUSY;
    isWaiting[id] = TRUE;
    ring[(first + waiting++) % HOST_ROOM] = id;
    return SUCCESS;
  }

  command void Scheduler.init() {
    memset(isWaiting, FALSE, sizeof isWaiting);
    waiting = 0;
  }

  command bool Scheduler.runNextTask() {
    uint8_t id = ring[first];
    if (waiting == 0)
      return FALSE;
    first = (first + 1) % HOST_ROOM;
    waiting--;
    isWaiting[id] = FALSE;
    signal TaskBasic.runTask[id]();
    return TRUE;
  }

  command uint8_t WaitingTasks.get() {
    return waiting;
  }

  command void Scheduler.taskLoop() {
    host_fail("it calls Scheduler.taskLoop, which never returns, and the simulator runs the tasks itself");
  }

  default event void TaskBasic.runTask[uint8_t id]() {}
}
