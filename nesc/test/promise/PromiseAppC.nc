#include "Slotted.h"

/**
 * Sends what comes in on its serial line in its slots, for AM types 0 to 11, and tells its probe what becomes of it and
 * what it receives. A message from the source 0 wants no ack.
 */
configuration PromiseAppC {}
implementation {
  components PromiseAppP as App, MainC, HostMainP, SlottedRadioC, SerialActiveMessageC;
  components new PoolC(message_t, SLOTTED_QUEUE + 1);

  App.Boot -> MainC;
  App.Probe -> HostMainP;
  App.Pool -> PoolC;
  App.SerialControl -> SerialActiveMessageC;
  App.SerialReceive -> SerialActiveMessageC.Receive;
  App.SerialPacket -> SerialActiveMessageC;
  App.RadioControl -> SlottedRadioC;

#define WIRE(type)                                                                                       \
  components new SlottedSenderC(type) as Sender##type, new SlottedReceiverC(type) as Receiver##type;     \
  App.AMSend[type] -> Sender##type;                                                                      \
  App.Acks[type] -> Sender##type;                                                                        \
  App.Receive -> Receiver##type;

  WIRE(0) WIRE(1) WIRE(2) WIRE(3) WIRE(4) WIRE(5) WIRE(6) WIRE(7) WIRE(8) WIRE(9) WIRE(10) WIRE(11)
}
