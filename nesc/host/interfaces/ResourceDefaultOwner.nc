/** Has a resource from boot, and whenever no client wants it. */
interface ResourceDefaultOwner {
  /** Answer with `release`, now or later. */
  async event void requested();
  /** The request fails unless `release` is called inside this event. */
  async event void immediateRequested();
  async command error_t release();

  async event void granted();
  async command bool isOwner();
}
