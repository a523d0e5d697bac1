#include "../check.h"
#include "sim_gain.h"

module ListenerP {
  uses {
    interface Receive[am_id_t type];
    interface Receive as Snoop[am_id_t type];
    interface AMPacket;
    interface TossimPacket;
    interface CC2420Packet;
  }
}
implementation {
  message_t own;
  message_t* given;

  message_t* note(const char* how, message_t* buffer, void* payload, uint8_t length) {
    message_t* spare = given == NULL ? &own : given;
    CHECK(payload == buffer->data && buffer != given && call AMPacket.group(buffer) == call AMPacket.localGroup());
    CHECK(call CC2420Packet.getRssi(buffer) == call TossimPacket.strength(buffer) + 45);
    CHECK(sim_gain_value(call AMPacket.source(buffer), TOS_NODE_ID) == call TossimPacket.strength(buffer));
    printf("%u %s type %u, %u->%u, %u bytes at %d dBm\n", call AMPacket.address(), how, call AMPacket.type(buffer),
           call AMPacket.source(buffer), call AMPacket.destination(buffer), length, call TossimPacket.strength(buffer));
    given = buffer;
    return spare;
  }

  event message_t* Receive.receive[am_id_t type](message_t* buffer, void* payload, uint8_t length) {
    return note("got", buffer, payload, length);
  }

  event message_t* Snoop.receive[am_id_t type](message_t* buffer, void* payload, uint8_t length) {
    return note("overheard", buffer, payload, length);
  }
}
