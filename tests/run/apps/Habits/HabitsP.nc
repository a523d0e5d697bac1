uint16_t tally = 10;
/* Neither is a habit: no mote changes the one, and nesC leaves the other out. */
uint8_t limits[3] = {1, 2, 3};
int unused;

/** Leans on one of TOSSIM's habits for each message of type 7. */
module HabitsP {
  uses {
    interface Boot;
    interface Timer<TMilli>;
    interface Random;
    interface Random as Shifting;
    interface SplitControl as Radio;
    interface AMSend;
    interface PacketAcknowledgements as Acks;
    interface Receive;
    interface AMSend as LineSend;
    interface Receive as Order;
  }
}
implementation {
  enum { NONE, SHARE, DRAW, EDIT, SHORTEN, OVERFILL, RESTART, READDRESS, ACK, SERIAL, STOP, WAIT, REUSE };

  message_t frame;
  uint16_t own;
  bool ordered;

  event void Boot.booted() {
    call Radio.start();
  }

  error_t send(am_addr_t dest, uint8_t first, uint8_t second, uint8_t length) {
    uint8_t* bytes = call AMSend.getPayload(&frame, 2);
    bytes[0] = first;
    bytes[1] = second;
    return call AMSend.send(dest, &frame, length);
  }

  event message_t* Order.receive(message_t* message, void* payload, uint8_t length) {
    int unused = *(uint8_t*)payload * limits[0];
    ordered = TRUE;
    switch (unused) {
      case NONE:
        send(2, 1, 2, 2);
        break;
      case SHARE:
        dbg("Out", "%u %u\n", ++tally, ++own);
        break;
      case DRAW:
        dbg("Out", "%u", call Random.rand16());
        dbg_clear("Out", " %u %d\n", call Shifting.rand16(), rand());
        break;
      case EDIT:
        send(2, 1, 2, 2);
        call Timer.startOneShot(0);
        break;
      case SHORTEN:
        send(2, 1, 2, 1);
        break;
      case OVERFILL:
        dbg("Out", "send %u\n", send(2, 1, 2, 200));
        break;
      case RESTART:
        call Radio.stop();
        dbg("Out", "start %u\n", call Radio.start());
        break;
      case READDRESS:
        send(0, 1, 2, 2);
        dbg("Out", "send %u\n", call AMSend.send(2, &frame, 2));
        break;
      case ACK:
        call Acks.requestAck(&frame);
        send(3, 1, 2, 2);
        break;
      case SERIAL:
        dbg("Out", "send %u\n", call LineSend.send(0, &frame, 2));
        break;
      case STOP:
        send(2, 1, 2, 2);
        call Radio.stop();
        break;
      case WAIT:
        call Timer.startOneShot(-1000);
        break;
      case REUSE:
        *(uint8_t*)call AMSend.getPayload(&frame, 1) = 5;
        call AMSend.send(0, &frame, 1);
        break;
    }
    return message;
  }

  event void Timer.fired() {
    frame.data[0] = 42;
  }

  event message_t* Receive.receive(message_t* message, void* payload, uint8_t length) {
    dbg("Out", "got %u %u in %u\n", message->data[0], message->data[1], length);
    return message;
  }

  event void AMSend.sendDone(message_t* message, error_t result) {
    if (result != SUCCESS || call Acks.wasAcked(message))
      dbg("Out", "done %u %u\n", result, call Acks.wasAcked(message));
  }

  event void Radio.startDone(error_t result) {
    if (ordered)
      dbg("Out", "on\n");
  }

  event void Radio.stopDone(error_t result) {}
  event void LineSend.sendDone(message_t* message, error_t result) {}
}
