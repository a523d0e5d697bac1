#include "MDwarf.h"

/** M-DWARF: spaces this mote's firings evenly among those within two hops, and hands out the slots that result. */
configuration MDwarfC {
  provides interface Desync;
  provides interface TdmaSlot;
}
implementation {
  components MDwarfP, HearingP, CircleP, TimingP, NeighbourTableP, ForceRuleP, PlusRuleP, PlusTrackingP, TdmaSlotP;
  components new TimerMilliC(), new BareSenderC(AM_FIRING_MSG), new BareReceiverC(AM_FIRING_MSG);
  components new NoBackoffC(AM_FIRING_MSG);

  Desync = MDwarfP;
  TdmaSlot = TdmaSlotP;

  MDwarfP.Timer -> TimerMilliC;
  MDwarfP.AMSend -> BareSenderC;
  MDwarfP.Receive -> BareReceiverC;
  MDwarfP.Circle -> CircleP;
  MDwarfP.Timing -> TimingP;
  MDwarfP.Hearing -> HearingP;
  MDwarfP.Table -> NeighbourTableP;
  MDwarfP.ForceRule -> ForceRuleP;
  MDwarfP.PlusRule -> PlusRuleP;
  MDwarfP.Slots -> TdmaSlotP;

  HearingP.Firings -> MDwarfP;
  HearingP.Circle -> CircleP;
  HearingP.Timing -> TimingP;
  HearingP.Table -> NeighbourTableP;
  HearingP.PlusTracking -> PlusTrackingP;
  HearingP.PlusRule -> PlusRuleP;

  TimingP.Circle -> CircleP;
  ForceRuleP.Table -> NeighbourTableP;
  PlusRuleP.Table -> NeighbourTableP;
  PlusRuleP.Circle -> CircleP;
  PlusTrackingP.Circle -> CircleP;
  PlusTrackingP.Timing -> TimingP;

  TdmaSlotP.Firings -> MDwarfP;
  TdmaSlotP.Table -> NeighbourTableP;
  TdmaSlotP.Circle -> CircleP;
  TdmaSlotP.Timing -> TimingP;
}
