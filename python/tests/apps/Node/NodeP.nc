#include "Node.h"

/** Does what each message orders. It has no timer, and so no events of its own. */
module NodeP {
  uses {
    interface Boot;
    interface SplitControl as Radio;
    interface SplitControl as Line;
    interface AMSend;
    interface Receive;
    interface Receive as Snoop;
    interface AMPacket;
    interface PacketAcknowledgements as Acks;
    interface TossimPacket as Signal;
    interface AMSend as LineSend;
    interface Receive as LineReceive;
  }
}
implementation {
  message_t frame, answer;
  uint16_t orders, links;
  int8_t strength;
  int16_t table[2][2] = {{1, -2}, {3, -4}};
  float half = 0.5;
  nx_uint16_t lastNumber;
  struct { uint8_t a, b; } pair = {65, 66};

  event void Boot.booted() {
    dbg("Boot", "booted\n");
    call Radio.start();
    call Line.start();
  }

  task void chain() {
    if (--links > 0)
      post chain();
  }

  void send(order_msg_t* order) {
    order_msg_t* onward = call AMSend.getPayload(&frame, sizeof *onward);
    *onward = *order;
    onward->verb = SAY;
    if (order->verb == SEND_ACKED)
      call Acks.requestAck(&frame);
    call AMSend.send(order->number, &frame, sizeof *onward);
  }

  void obey(message_t* message, order_msg_t* order) {
    orders += table[0][0] * half * 2 + pair.b - 66;
    lastNumber = order->number;
    switch (order->verb) {
      case SAY:
        dbg("Out", "%u says %u %.8s\n", call AMPacket.source(message), order->number, (char*)order->text);
        break;
      case SEND:
      case SEND_ACKED:
        send(order);
        break;
      case CRASH:
        *(volatile int*)(size_t)order->number = 1;
        break;
      case SPIN:
        printf("spinning\n");
        for (;;)
          *(volatile uint16_t*)&links += 1;
      case CHAIN:
        links = order->number;
        post chain();
        break;
      case ANSWER:
        *(order_msg_t*)answer.data = *order;
        ((order_msg_t*)answer.data)->number += TOS_NODE_ID;
        call LineSend.send(0, &answer, sizeof *order);
        break;
      case PRINT:
        dbg("A,B", "both ");
        dbg_clear("A", "clear\n");
        dbgerror("B", "caf\xC3\xA9 \xFF\n");
        dbg("A, B", "spaced\n");
        printf("bare\n");
        break;
    }
  }

  event message_t* Receive.receive(message_t* message, void* payload, uint8_t length) {
    strength = call Signal.strength(message);
    obey(message, payload);
    return message;
  }

  event message_t* LineReceive.receive(message_t* message, void* payload, uint8_t length) {
    obey(message, payload);
    return message;
  }

  event message_t* Snoop.receive(message_t* message, void* payload, uint8_t length) {
    dbg("Out", "overheard\n");
    return message;
  }

  event void AMSend.sendDone(message_t* message, error_t result) {
    dbg("Sent", "%u, acked %u\n", result, call Acks.wasAcked(message));
  }

  event void LineSend.sendDone(message_t* message, error_t result) {}
  event void Radio.startDone(error_t result) { dbg("Boot", "radio on\n"); }
  event void Radio.stopDone(error_t result) {}
  event void Line.startDone(error_t result) {}
  event void Line.stopDone(error_t result) {}
}
