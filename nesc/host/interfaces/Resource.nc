/** A client's hold on something that is shared (TEP 108). */
interface Resource {
  /** SUCCESS is answered later by `granted`. EBUSY if this client is waiting already. */
  async command error_t request();
  /** SUCCESS if the client has it now. No event follows, and a failure is not queued. */
  async command error_t immediateRequest();
  /** FAIL unless the client has it. */
  async command error_t release();
  async command bool isOwner();

  event void granted();
}
