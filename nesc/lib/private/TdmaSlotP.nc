#include "MDwarfPrivate.h"

module TdmaSlotP {
  provides interface TdmaSlot;
  provides interface SlotControl;
  uses interface NeighbourTable as Table;
  uses interface Circle;
}
implementation {
  enum { STEADY_FIRINGS = 5 };

  uint32_t guard;    /* in ticks */
  uint32_t lastRoom; /* in ticks */
  uint16_t length;
  uint8_t mostNeighbours;
  uint8_t steadyFirings;
  bool isOpen;

  /* Ticks to the next firing within two hops, the mote's own included. */
  uint32_t roomAfter(uint16_t own, int32_t moved) {
    uint32_t toOwn = call Circle.periodTicks() + moved;
    uint32_t toOther = call Circle.periodTicks();
    if (call Table.size() > 0)
      toOther = call Circle.ticksOf((call Table.gapsAround(own)).after);
    return toOther < toOwn ? toOther : toOwn;
  }

  command void SlotControl.reset(uint16_t guardMillis) {
    guard = (uint32_t)guardMillis * MDWARF_TICKS_PER_MILLI;
    lastRoom = 0;
    mostNeighbours = 0;
    steadyFirings = 0;
  }

  command uint16_t SlotControl.plan(uint16_t own, int32_t moved, bool mayClash) {
    uint32_t room = roomAfter(own, moved);
    uint32_t tolerance = guard > call Circle.periodTicks() / 64 ? guard : call Circle.periodTicks() / 64;

    if (mdwarf_magnitude((int32_t)room - (int32_t)lastRoom) <= tolerance && mdwarf_magnitude(moved) <= tolerance &&
        call Table.size() <= mostNeighbours && !mayClash) {
      steadyFirings += steadyFirings < STEADY_FIRINGS;
    } else {
      steadyFirings = 0;
      mostNeighbours = call Table.size();
    }
    lastRoom = room;
    length = room > guard ? (room - guard) / MDWARF_TICKS_PER_MILLI : 0;
    return length;
  }

  command void SlotControl.open() {
    isOpen = TRUE;
    signal TdmaSlot.opened(length, steadyFirings == STEADY_FIRINGS);
  }

  command void SlotControl.close() {
    if (isOpen) {
      isOpen = FALSE;
      signal TdmaSlot.closed();
    }
  }

  command bool TdmaSlot.isUsable() {
    return isOpen && length > 0 && steadyFirings == STEADY_FIRINGS;
  }

  default event void TdmaSlot.opened(uint16_t millis, bool settled) {}
  default event void TdmaSlot.closed() {}
}
