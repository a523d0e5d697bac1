module HostShiftRegisterP {
  provides interface Random;
  provides interface Init;
  uses interface Random as Usual;
}
implementation {
  enum { HOST_TAPS = 0x100B, HOST_FIRST_BITS = 14161, HOST_SCRAMBLE = 3973 };

  norace uint16_t bits, scramble;

  command error_t Init.init() {
    bits = HOST_FIRST_BITS * (TOS_NODE_ID + 1UL);
    scramble = HOST_SCRAMBLE * (TOS_NODE_ID + 1UL);
    return SUCCESS;
  }

  async command uint16_t Random.rand16() {
    if (!host_like_tossim)
      return call Usual.rand16();
    bits = (bits << 1 ^ (bits >> 15) * HOST_TAPS) + 1;
    return bits ^ scramble;
  }

  async command uint32_t Random.rand32() {
    uint32_t high;
    if (!host_like_tossim)
      return call Usual.rand32();
    high = call Random.rand16();
    return high << 16 | call Random.rand16();
  }
}
