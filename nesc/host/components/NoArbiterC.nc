/** For a resource with one client, which always has it. */
generic module NoArbiterC() {
  provides interface Resource;
  uses interface ResourceConfigure;
}
implementation {
  task void grant() {
    call Resource.immediateRequest();
    signal Resource.granted();
  }

  async command error_t Resource.request() { return post grant(); }
  async command bool Resource.isOwner() { return TRUE; }

  async command error_t Resource.immediateRequest() {
    call ResourceConfigure.configure();
    return SUCCESS;
  }

  async command error_t Resource.release() {
    call ResourceConfigure.unconfigure();
    return SUCCESS;
  }

  default event void Resource.granted() {}
  default async command void ResourceConfigure.configure() {}
  default async command void ResourceConfigure.unconfigure() {}
}
