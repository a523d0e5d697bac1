#include "MDwarf.h"

/** M-DWARF: spaces this mote's firings evenly among those within two hops, and hands out the slots that result. */
configuration MDwarfC {
  provides interface Desync;
  provides interface TdmaSlot;
}
implementation {
  components MDwarfP, CircleP, NeighbourTableP, ForceRuleP, PlusRuleP, TdmaSlotP;
  components new TimerMilliC(), new AMSenderC(AM_FIRING_MSG), new AMReceiverC(AM_FIRING_MSG);

  Desync = MDwarfP;
  TdmaSlot = TdmaSlotP;

  MDwarfP.Timer -> TimerMilliC;
  MDwarfP.AMSend -> AMSenderC;
  MDwarfP.Receive -> AMReceiverC;
  MDwarfP.Circle -> CircleP;
  MDwarfP.Table -> NeighbourTableP;
  MDwarfP.ForceRule -> ForceRuleP;
  MDwarfP.PlusRule -> PlusRuleP;
  MDwarfP.Slots -> TdmaSlotP;

  ForceRuleP.Table -> NeighbourTableP;
  PlusRuleP.Table -> NeighbourTableP;
  PlusRuleP.Circle -> CircleP;
  TdmaSlotP.Table -> NeighbourTableP;
  TdmaSlotP.Circle -> CircleP;
}
