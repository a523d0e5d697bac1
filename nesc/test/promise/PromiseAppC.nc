#include "SlottedPrivate.h"

/**
 * Sends what comes in on its serial line in its slots, for AM types 0 to 11, and tells its probe what becomes of it and
 * what it receives. A message's source is its number of tries, or 0 if it wants no ack.
 */
configuration PromiseAppC {}
implementation {
  components PromiseAppP as App, MainC, HostMainP, SlottedRadioC, SlottedLinkC, SerialActiveMessageC, ActiveMessageC;
  components new PoolC(message_t, SLOTTED_QUEUE + 1);

  App.Boot -> MainC;
  App.Probe -> HostMainP;
  App.Pool -> PoolC;
  App.SerialControl -> SerialActiveMessageC;
  App.SerialReceive -> SerialActiveMessageC.Receive;
  App.RadioControl -> SlottedRadioC;
  App.Client -> SlottedLinkC;
  App.AMPacket -> ActiveMessageC;
  App.Acks -> ActiveMessageC;

  /* The AM type serves as the number of the queue's client. */
#define WIRE(type)                                                                               \
  components new AMSenderC(type) as Sender##type, new NoBackoffC(type) as NoBackoff##type;       \
  components new SlottedReceiverC(type) as Receiver##type;                                       \
  SlottedLinkC.SubSend[type] -> Sender##type;                                                    \
  App.Receive -> Receiver##type;

  WIRE(0) WIRE(1) WIRE(2) WIRE(3) WIRE(4) WIRE(5) WIRE(6) WIRE(7) WIRE(8) WIRE(9) WIRE(10) WIRE(11)
}
