#include "MDwarf.h"

module SlotProbeP {
  uses {
    interface HostProbe as Probe;
    interface Desync;
    interface TdmaSlot;
    interface Leds;
  }
}
implementation {
  void takeSettings(const uint8_t* bytes) {
    host_settings.maxPayload = bytes[0];
    host_settings.algorithm = bytes[1];
    host_settings.beta = bytes[2];
    host_settings.period = bytes[3] | (uint16_t)bytes[4] << 8;
    host_settings.guard = bytes[5] | (uint16_t)bytes[6] << 8;
    host_settings.mac = bytes[7];
    host_settings.acks = bytes[8];
    host_settings.startUp = bytes[9];
    if (host_settings.maxPayload > TOSH_DATA_LENGTH)
      host_fail("the payload limit is more than a radio frame holds");
  }

  event void Probe.asked(const uint8_t* question, uint8_t length) {
    nx_struct {
      nx_uint8_t topic;
      nxle_uint32_t numbers[MDWARF_REASONS];
    } answer;
    uint8_t count = 0;

    answer.topic = question[0];
    if (question[0] == PROBE_SETTINGS)
      takeSettings(question + 1);
    else if (question[0] == PROBE_LEDS)
      answer.numbers[count++] = call Leds.get();
    else
      for (; count < MDWARF_REASONS; count++)
        answer.numbers[count] = call Desync.ignoredCount(count);
    if (count > 0)
      call Probe.tell(&answer, 1 + 4 * count);
  }

  event void TdmaSlot.opened(uint16_t length, bool settled) {
    uint8_t news[2] = {PROBE_SLOT_OPENED, settled};
    call Probe.tell(news, sizeof news);
  }

  event void TdmaSlot.closed() {
    uint8_t news = PROBE_SLOT_CLOSED;
    call Probe.tell(&news, sizeof news);
  }

  event void Desync.ignored(mdwarf_reason_t reason) {}
}
