#include "TdmaApp.h"

/** An example of TDMA: every mote but node 0 sends to node 0 as fast as it can, but only in its own settled slot. */
configuration TdmaAppC {}
implementation {
  components TdmaAppP as App, MainC, ActiveMessageC, MDwarfC, new AMSenderC(AM_READING_MSG);

  App.Boot -> MainC;
  App.RadioControl -> ActiveMessageC;
  App.AMSend -> AMSenderC;
  App.Desync -> MDwarfC;
  App.TdmaSlot -> MDwarfC;
}
