/** ArbiterP with no default owner. */
generic configuration SimpleArbiterP() {
  provides {
    interface Resource[uint8_t client];
    interface ResourceRequested[uint8_t client];
    interface ArbiterInfo;
  }
  uses {
    interface ResourceConfigure[uint8_t client];
    interface ResourceQueue as Queue;
  }
}
implementation {
  components new ArbiterP(0xFF) as Arbiter;

  Resource = Arbiter;
  ResourceRequested = Arbiter;
  ArbiterInfo = Arbiter;
  ResourceConfigure = Arbiter;
  Queue = Arbiter;
}
