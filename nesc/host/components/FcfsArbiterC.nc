/** A client's number is unique(HOST_NAME). */
generic configuration FcfsArbiterC(char HOST_NAME[]) {
  provides {
    interface Resource[uint8_t client];
    interface ResourceRequested[uint8_t client];
    interface ResourceDefaultOwner;
    interface ArbiterInfo;
  }
  uses interface ResourceConfigure[uint8_t client];
}
implementation {
  components new ArbiterP(uniqueCount(HOST_NAME)) as Arbiter, new FcfsResourceQueueC(uniqueCount(HOST_NAME)) as Queue;

  Resource = Arbiter;
  ResourceRequested = Arbiter;
  ResourceDefaultOwner = Arbiter;
  ArbiterInfo = Arbiter;
  ResourceConfigure = Arbiter;

  Arbiter.Queue -> Queue;
}
