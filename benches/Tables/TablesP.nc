/* Of each of the 48 tables. It changes nothing that a mote sends. */
#ifndef TABLE_BYTES
#define TABLE_BYTES 1000
#endif

#define SIX(DO, row) DO(row##0) DO(row##1) DO(row##2) DO(row##3) DO(row##4) DO(row##5)
#define EACH_TABLE(DO) SIX(DO, a) SIX(DO, b) SIX(DO, c) SIX(DO, d) SIX(DO, e) SIX(DO, f) SIX(DO, g) SIX(DO, h)
#define DEFINE(name) record_t name[TABLE_BYTES / sizeof(record_t)];
#define LIST(name) name,

/** Floods an advert every 10 s or so, and files each one that it hears at a random place in its tables. */
module TablesP {
  uses {
    interface Boot;
    interface Random;
    interface Timer<TMilli>;
    interface SplitControl as RadioControl;
    interface AMSend;
    interface Receive;
  }
}
implementation {
  typedef nx_struct advert {
    nx_uint16_t origin, sequence;
    nx_uint8_t hops;
  } advert_t;

  typedef struct record {
    uint16_t origin;
    uint8_t hops, times;
  } record_t;

  enum { TABLES = 48, RECORDS = TABLE_BYTES / sizeof(record_t), ORIGINS = 32, MOST_HOPS = 4 };

  EACH_TABLE(DEFINE)
  record_t* tables[TABLES] = {EACH_TABLE(LIST)};
  uint16_t latest[ORIGINS];
  message_t packet;
  bool sending;

  void send(uint16_t origin, uint16_t sequence, uint8_t hops) {
    advert_t* advert = call AMSend.getPayload(&packet, sizeof *advert);
    latest[origin % ORIGINS] = sequence;
    if (sending)
      return;
    advert->origin = origin;
    advert->sequence = sequence;
    advert->hops = hops;
    sending = call AMSend.send(AM_BROADCAST_ADDR, &packet, sizeof *advert) == SUCCESS;
  }

  void wait() {
    call Timer.startOneShot(8192 + call Random.rand16() % 4096);
  }

  event void Boot.booted() {
    call RadioControl.start();
    wait();
  }

  event void Timer.fired() {
    send(TOS_NODE_ID, latest[TOS_NODE_ID % ORIGINS] + 1, 0);
    wait();
  }

  event message_t* Receive.receive(message_t* buffer, void* payload, uint8_t length) {
    advert_t* advert = payload;
    record_t* record = &tables[call Random.rand16() % TABLES][call Random.rand16() % RECORDS];
    record->origin = advert->origin;
    record->hops = advert->hops;
    record->times++;
    if (advert->sequence > latest[advert->origin % ORIGINS] && advert->hops < MOST_HOPS)
      send(advert->origin, advert->sequence, advert->hops + 1);
    return buffer;
  }

  event void AMSend.sendDone(message_t* sent, error_t result) {
    sending = FALSE;
  }

  event void RadioControl.startDone(error_t result) {}
  event void RadioControl.stopDone(error_t result) {}
}
