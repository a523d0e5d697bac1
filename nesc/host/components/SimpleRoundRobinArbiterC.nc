/** A client's number is unique(HOST_NAME). */
generic configuration SimpleRoundRobinArbiterC(char HOST_NAME[]) {
  provides {
    interface Resource[uint8_t client];
    interface ResourceRequested[uint8_t client];
    interface ArbiterInfo;
  }
  uses interface ResourceConfigure[uint8_t client];
}
implementation {
  components new SimpleArbiterP() as Arbiter, new RoundRobinResourceQueueC(uniqueCount(HOST_NAME)) as Queue;

  Resource = Arbiter;
  ResourceRequested = Arbiter;
  ArbiterInfo = Arbiter;
  ResourceConfigure = Arbiter;

  Arbiter.Queue -> Queue;
}
