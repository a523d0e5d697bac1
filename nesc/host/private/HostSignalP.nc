#include "host_radio.h"

/** How well a message was heard, in the terms of each radio's interface. */
module HostSignalP {
  provides {
    interface TossimPacket;
    interface CC2420Packet;
    interface LinkPacketMetadata;
  }
}
implementation {
  enum { HOST_RSSI_OFFSET = 45, HOST_CLEAR_DBM = -85, HOST_LEAST_LQI = 50, HOST_BEST_LQI = 110, HOST_LQI_PER_DB = 6 };

  command int8_t TossimPacket.strength(message_t* buffer) {
    return host_metadata(buffer)->strength;
  }

  async command int8_t CC2420Packet.getRssi(message_t* buffer) {
    return host_metadata(buffer)->strength + HOST_RSSI_OFFSET;
  }

  async command uint8_t CC2420Packet.getLqi(message_t* buffer) {
    int16_t lqi = HOST_BEST_LQI + (host_metadata(buffer)->strength - HOST_CLEAR_DBM) * HOST_LQI_PER_DB;
    host_warn("mdwarf's platform lacks LQI: CC2420Packet.getLqi gives an estimate from the signal's strength alone");
    return lqi < HOST_LEAST_LQI ? HOST_LEAST_LQI : lqi > HOST_BEST_LQI ? HOST_BEST_LQI : lqi;
  }

  async command bool LinkPacketMetadata.highChannelQuality(message_t* buffer) {
    return host_metadata(buffer)->strength >= HOST_CLEAR_DBM;
  }

  async command void CC2420Packet.setPower(message_t* buffer, uint8_t level) {
    if (level != 0 && level < HOST_FULL_POWER)
      host_warn("mdwarf's platform lacks transmit power: CC2420Packet.setPower has no effect, and every frame goes "
                "out at 0 dBm");
    host_metadata(buffer)->tx_power = level;
  }

  async command uint8_t CC2420Packet.getPower(message_t* buffer) {
    return host_metadata(buffer)->tx_power;
  }
}
