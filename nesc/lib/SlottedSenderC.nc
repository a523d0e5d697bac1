#include "SlottedPrivate.h"

/**
 * Takes the place of AMSenderC. Frames wait for the mote's slot, which it starts looking for once the radio is on.
 *
 * Several buffers may wait at once. <code>send</code> returns EBUSY for one that already does, and ENOMEM when the
 * queue is full. A unicast is tried until it is acked, and <code>sendDone</code> has ENOACK if it never was. After
 * <code>Acks.noAck</code>, and until <code>Acks.requestAck</code>, this sender's unicasts are sent only once.
 */
generic configuration SlottedSenderC(am_id_t id) {
  provides {
    interface AMSend;
    interface Packet;
    interface AMPacket;
    interface PacketAcknowledgements as Acks;
  }
}
implementation {
  enum { CLIENT = unique(UQ_SLOTTED_SENDER) };
  components new SlottedSenderP(id), new BareSenderC(id), new NoBackoffC(id), SlottedLinkC;

  AMSend = SlottedSenderP.AMSend;
  Acks = SlottedSenderP.Acks;
  Packet = BareSenderC;
  AMPacket = BareSenderC;

  SlottedSenderP.Client -> SlottedLinkC.Client[CLIENT];
  SlottedSenderP.Packet -> BareSenderC;
  SlottedSenderP.AMPacket -> BareSenderC;
  SlottedSenderP.SubAcks -> BareSenderC;
  SlottedLinkC.SubSend[CLIENT] -> BareSenderC;
}
