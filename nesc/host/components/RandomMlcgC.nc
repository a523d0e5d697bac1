/**
 * The minimal standard generator of Park and Miller, as on TinyOS. Its seed is the node's id, or what SeedInit is
 * given, mixed with the run's: motes that are seeded alike still draw alike, and another run draws otherwise.
 * Like TOSSIM, the run's seed plays no part.
 */
module RandomMlcgC {
  provides {
    interface Random;
    interface Init;
    interface ParameterInit<uint16_t> as SeedInit;
  }
}
implementation {
#define HOST_RANDOM_MODULUS 0x7FFFFFFFUL

  norace uint32_t state; /* 0 until it is seeded */

  void seed(uint16_t value) {
    state = (host_like_tossim ? value : host_mix(host_mix(host_seed) + value) % (HOST_RANDOM_MODULUS - 1)) + 1;
  }

  command error_t SeedInit.init(uint16_t value) {
    seed(value);
    return SUCCESS;
  }

  command error_t Init.init() {
    return call SeedInit.init(TOS_NODE_ID);
  }

  async command uint32_t Random.rand32() {
    if (state == 0)
      seed(TOS_NODE_ID);
    state = (uint64_t)state * 16807 % HOST_RANDOM_MODULUS;
    return state;
  }

  async command uint16_t Random.rand16() {
    return call Random.rand32();
  }
}
