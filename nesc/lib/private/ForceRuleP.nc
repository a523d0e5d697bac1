#include "MDwarfPrivate.h"

module ForceRuleP {
  provides interface ForceRule;
  uses interface NeighbourTable as Table;
}
implementation {
  enum {
    FORCE_BITS = 14,
    GAIN_BITS = 16,
    ROOT_BITS = 14,
    GAIN_OF_ONE_NODE = 10118, /* 38.597 / 1000 of a turn, with the two bits that lift a root to a gain */
  };

  typedef struct side {
    uint16_t nearest;
    uint16_t farthest;
  } side_t;

  void add(side_t* side, uint16_t distance) {
    if (distance < side->nearest)
      side->nearest = distance;
    if (distance > side->farthest)
      side->farthest = distance;
  }

  /* T / d. */
  uint32_t force(uint16_t distance) {
    return ((uint32_t)1 << (16 + FORCE_BITS)) / (distance > 0 ? distance : 1);
  }

  /* Absorption leaves twice the nearest force less the farthest. */
  uint32_t push(side_t side) {
    return side.nearest > side.farthest ? 0 : 2 * force(side.nearest) - force(side.farthest);
  }

  uint32_t squareRoot(uint32_t value) {
    uint16_t bit, root = 0;
    for (bit = 0x8000U; bit > 0; bit >>= 1)
      if ((uint32_t)(root | bit) * (root | bit) <= value)
        root |= bit;
    return root;
  }

  /* K = 38.597 x n^-1.874 x T / 1000, as n^0.126 / n^2. With r the eighth root, n^0.126 is near r (1 + 0.008 ln r). */
  uint32_t gain(uint32_t nodes) {
    const uint32_t one = (uint32_t)1 << ROOT_BITS;
    uint32_t root = squareRoot(squareRoot(squareRoot(nodes << 24) << 16) << ROOT_BITS);
    uint32_t power = root + root * (root - one) / (root + one) * 2 / 125;
    return GAIN_OF_ONE_NODE * power / (nodes * nodes);
  }

  command int16_t ForceRule.decide(uint16_t own) {
    side_t ahead = {0xFFFFU, 0}, behind = {0xFFFFU, 0};
    uint8_t i, size = call Table.size();
    uint32_t forward, backward;
    uint64_t product;
    uint16_t move;

    for (i = 0; i < size; i++) {
      uint16_t phase = call Table.phaseFrom(own, i);
      if (phase < MDWARF_HALF_TURN)
        add(&ahead, phase);
      else if (phase > MDWARF_HALF_TURN)
        add(&behind, MDWARF_TURN - phase);
    }
    forward = push(behind);
    backward = push(ahead);

    /* The move wraps, and is not clamped: only a large kick parts two close nodes. */
    product = (uint64_t)(forward > backward ? forward - backward : backward - forward) * gain(size + 1);
    move = (product + ((uint32_t)1 << (FORCE_BITS + GAIN_BITS - 1))) >> (FORCE_BITS + GAIN_BITS);
    return forward > backward ? move : (uint16_t)-move;
  }
}
