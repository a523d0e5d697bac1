/** One task that goes before all others. */
module UrgentP {
  provides interface Scheduler;
  provides interface TaskBasic as Urgent;
  uses interface Scheduler as Others;
}
implementation {
  norace bool isPosted;

  async command error_t Urgent.postTask() {
    isPosted = TRUE;
    return SUCCESS;
  }

  command bool Scheduler.runNextTask() {
    if (!isPosted)
      return call Others.runNextTask();
    isPosted = FALSE;
    signal Urgent.runTask();
    return TRUE;
  }

  command void Scheduler.init() { call Others.init(); }
  command void Scheduler.taskLoop() { call Others.taskLoop(); }
}
