#include "SlottedPrivate.h"

/** The link layer that every SlottedSenderC, SlottedReceiverC and SlottedRadioC shares. */
configuration SlottedLinkC {
  provides {
    interface SlottedClient as Client[uint8_t client];
    interface SlottedArrivals;
    interface SplitControl;
  }
  uses interface AMSend as SubSend[uint8_t client];
}
implementation {
  components SlottedLinkP as Link, SlottedQueueP as Queue, SlottedTurnP as Turn, SlottedSleepP as Sleep, RadioPowerP;
  components SlottedPrefacesP as Prefaces, new RecentStreamsP(slotted_belief_t, 8) as Sent;
  components new RecentStreamsP(slotted_heard_t, SLOTTED_STREAMS) as Heard;
  components MDwarfC, MDwarfP, TdmaSlotP, TimingP, CircleP, NeighbourTableP, ActiveMessageC, new TimerMilliC();
  components new AMSenderC(AM_SLOTTED_CONTROL_MSG), new AMReceiverC(AM_SLOTTED_CONTROL_MSG);
  components new NoBackoffC(AM_SLOTTED_CONTROL_MSG);

  Client = Queue.Client;
  SlottedArrivals = Link;
  SplitControl = RadioPowerP.SplitControl;
  SubSend = Link.SubSend;

  Link.Desync -> MDwarfC;
  Link.Firings -> MDwarfP;
  Link.FiringEvents -> MDwarfP;
  Link.Table -> NeighbourTableP;
  Link.Queue -> Queue;
  Link.Turn -> Turn;
  Link.Sleep -> Sleep;
  Link.Heard -> Heard;
  Link.RadioPower -> RadioPowerP;
  Link.RadioControl -> ActiveMessageC;
  Link.Timer -> TimerMilliC;
  Link.ControlSend -> AMSenderC;
  Link.ControlReceive -> AMReceiverC;
  Link.Packet -> AMSenderC;
  Link.AMPacket -> AMSenderC;
  Link.Acks -> AMSenderC;

  Queue.Prefaces -> Prefaces;

  Prefaces.Sent -> Sent;
  Prefaces.Table -> NeighbourTableP;
  Prefaces.Packet -> AMSenderC;
  Prefaces.AMPacket -> AMSenderC;

  Turn.Firings -> MDwarfP;
  Turn.Outlook -> TdmaSlotP;

  Sleep.Firings -> MDwarfP;
  Sleep.Outlook -> TdmaSlotP;
  Sleep.Timing -> TimingP;
  Sleep.Circle -> CircleP;
  Sleep.Table -> NeighbourTableP;

  RadioPowerP.SubControl -> ActiveMessageC;
}
