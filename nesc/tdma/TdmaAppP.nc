#include "MDwarf.h"
#include "TdmaApp.h"

module TdmaAppP {
  uses {
    interface Boot;
    interface SplitControl as RadioControl;
    interface AMSend;
    interface Desync;
    interface TdmaSlot;
  }
}
implementation {
  message_t packet;
  bool sending;
  uint16_t count;

  void sendIfOurTurn() {
    reading_msg_t* reading = call AMSend.getPayload(&packet, sizeof(reading_msg_t));
    if (sending || TOS_NODE_ID == SINK || !call TdmaSlot.isUsable())
      return;
    reading->count = count++;
    sending = call AMSend.send(SINK, &packet, sizeof(reading_msg_t)) == SUCCESS;
  }

  event void Boot.booted() {
    call RadioControl.start();
  }

  event void RadioControl.startDone(error_t error) {
    if (error == SUCCESS)
      call Desync.start(mdwarf_default_settings());
    else
      call RadioControl.start();
  }

  event void TdmaSlot.opened(uint16_t length, bool settled) {
    sendIfOurTurn();
  }

  event void AMSend.sendDone(message_t* sent, error_t error) {
    sending = FALSE;
    sendIfOurTurn();
  }

  event void TdmaSlot.closed() {}
  event void Desync.ignored(mdwarf_reason_t reason) {}
  event void RadioControl.stopDone(error_t error) {}
}
