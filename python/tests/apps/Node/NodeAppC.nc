#include "Node.h"

configuration NodeAppC {}
implementation {
  components NodeP, MainC, ActiveMessageC, SerialActiveMessageC, TossimActiveMessageC;

  NodeP.Boot -> MainC;
  NodeP.Radio -> ActiveMessageC;
  NodeP.Line -> SerialActiveMessageC;
  NodeP.AMSend -> ActiveMessageC.AMSend[AM_ORDER_MSG];
  NodeP.Receive -> ActiveMessageC.Receive[AM_ORDER_MSG];
  NodeP.Snoop -> ActiveMessageC.Snoop[AM_ORDER_MSG];
  NodeP.AMPacket -> ActiveMessageC;
  NodeP.Acks -> ActiveMessageC;
  NodeP.Signal -> TossimActiveMessageC;
  NodeP.LineSend -> SerialActiveMessageC.AMSend[AM_ORDER_MSG];
  NodeP.LineReceive -> SerialActiveMessageC.Receive[AM_ORDER_MSG];
}
