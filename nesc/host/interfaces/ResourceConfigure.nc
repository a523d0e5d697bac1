/** Called just before a client gets a resource, and when it has released it. */
interface ResourceConfigure {
  async command void configure();
  async command void unconfigure();
}
