#include "../check.h"

module RetriesP {
  uses {
    interface Boot;
    interface SplitControl as Radio;
    interface AMSend;
    interface Receive;
    interface PacketLink;
    interface LowPowerListening as Listening;
    interface CC2420Packet;
    interface RadioBackoff as Backoff;
    interface LocalTime<T32khz> as Ticks;
  }
}
implementation {
  enum { MESSAGES = 20, ATTEMPTS = 6, DELAY = 50, BACKOFF = 1000, BUSY_LOOKS = 3 };

  message_t packet;
  uint8_t number;
  uint32_t sentAt;
  norace uint32_t busyAt, busyLooks;

  void sendNext() {
    packet.data[0] = number++;
    sentAt = call Ticks.get();
    call PacketLink.setRetries(&packet, number == MESSAGES ? 0 : ATTEMPTS);
    call PacketLink.setRetryDelay(&packet, DELAY);
    CHECK(call AMSend.send(1, &packet, 1) == SUCCESS && call PacketLink.getRetryDelay(&packet) == DELAY);
  }

  event void Boot.booted() { call Radio.start(); }
  event void Radio.stopDone(error_t result) {}

  event void Radio.startDone(error_t result) {
    if (TOS_NODE_ID == 0)
      sendNext();
  }

  event void AMSend.sendDone(message_t* sent, error_t result) {
    uint16_t attempts = call PacketLink.getRetries(sent);
    CHECK(result == SUCCESS && (attempts == 0 || call Ticks.get() - sentAt > (attempts - 1) * DELAY * 32));
    printf("sent %u %u\n", attempts, call PacketLink.wasDelivered(sent));
    if (number < MESSAGES) {
      sendNext();
    } else {
      call CC2420Packet.setPower(sent, 3);
      call CC2420Packet.getLqi(sent);
      call Listening.setLocalWakeupInterval(512);
      call Listening.setRemoteWakeupInterval(sent, 256);
      CHECK(call Listening.getLocalWakeupInterval() == 512 && call Listening.getRemoteWakeupInterval(sent) == 256);
    }
  }

  event message_t* Receive.receive(message_t* buffer, void* payload, uint8_t length) {
    printf("got %u\n", buffer->data[0]);
    return buffer;
  }

  async event void Backoff.requestInitialBackoff(message_t* buffer) {}

  async event void Backoff.requestCca(message_t* buffer) {
    call Backoff.setCca(buffer->data[0] != 0);
  }

  async event void Backoff.requestCongestionBackoff(message_t* buffer) {
    if (busyLooks > 0 && busyLooks <= BUSY_LOOKS)
      printf("busy after %u\n", call Ticks.get() - busyAt);
    busyLooks++;
    busyAt = call Ticks.get();
    call Backoff.setCongestionBackoff(BACKOFF);
  }
}
