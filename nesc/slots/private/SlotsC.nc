#include "Slots.h"

/** Puts the link layer between an application and the radio. */
configuration SlotsC {
  provides {
    interface SplitControl;
    interface AMSend[am_id_t id, uint8_t sender];
    interface AMSend as SharedSend[am_id_t id];
    interface Receive[am_id_t id];
    interface Receive as Snoop[am_id_t id];
    interface RadioBackoff[am_id_t id];

    /* For the link layer itself. */
    interface AMSend as BareSend[am_id_t id];
    interface Receive as BareReceive[am_id_t id];
  }
}
implementation {
  enum { SLOTS_CLIENT = unique(UQ_SLOTTED_SENDER) };
  components SlotsSendP as Senders, SlotsReceiveP as Receivers, BareSendP, BareRadioC, SlottedLinkC, MDwarfC;

  SplitControl = Senders;
  AMSend = Senders.AMSend;
  SharedSend = Senders.SharedSend;
  Receive = Receivers.Receive;
  Snoop = Receivers.Snoop;
  RadioBackoff = BareSendP.RadioBackoff;
  BareSend = BareSendP.AMSend;
  BareReceive = Receivers.BareReceive;

  Senders.SubControl -> SlottedLinkC;
  Senders.Client -> SlottedLinkC.Client[SLOTS_CLIENT];
  Senders.Packet -> BareRadioC;
  Senders.AMPacket -> BareRadioC;
  Senders.Acks -> BareRadioC;
  SlottedLinkC.SubSend[SLOTS_CLIENT] -> BareSendP.AnyType;

  Receivers.SubReceive -> BareRadioC.Receive;
  Receivers.SubSnoop -> BareRadioC.Snoop;
  Receivers.SubControl -> BareRadioC;
  Receivers.Arrivals -> SlottedLinkC;
  Receivers.Desync -> MDwarfC;

  BareSendP.SubSend -> BareRadioC;
  BareSendP.SubBackoff -> BareRadioC;
  BareSendP.Packet -> BareRadioC;
  BareSendP.AMPacket -> BareRadioC;
}
