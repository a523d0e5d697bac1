#include "../check.h"

/** Four clients ask in the order 0, 3, 1, 2, and client 3 asks again while it has the resource. */
generic module ClientsP(char title[]) {
  provides interface ResourceConfigure[uint8_t client];
  uses interface Boot;
  uses interface Resource[uint8_t client];
  uses interface ResourceRequested as Requested[uint8_t client];
  uses interface ArbiterInfo as Info;
}
implementation {
  norace char story[80];
  uint8_t grantsToLast;

  void note(char what, uint8_t client) { sprintf(story + strlen(story), " %c%u", what, client); }

  event void Boot.booted() {
    CHECK(!call Info.inUse() && call Info.userId() == 0xFF && call Resource.release[0]() == FAIL);
    CHECK(call Resource.request[0]() == SUCCESS && call Resource.request[0]() == EBUSY);
    CHECK(call Info.inUse() && !call Resource.isOwner[0]() && call Resource.immediateRequest[1]() == FAIL);
    CHECK(call Resource.request[3]() == SUCCESS && call Resource.request[1]() == SUCCESS);
    CHECK(call Resource.request[2]() == SUCCESS && call Resource.request[1]() == EBUSY);
  }

  event void Resource.granted[uint8_t client]() {
    note('g', client);
    CHECK(call Resource.isOwner[client]() && call Info.userId() == client);
    CHECK(call Resource.release[client ^ 1]() == FAIL);
    if (client == 3 && grantsToLast++ == 0)
      CHECK(call Resource.request[client]() == SUCCESS);
    CHECK(call Resource.release[client]() == SUCCESS && call Info.userId() == 0xFF);
    if (!call Info.inUse()) {
      /* The first gives way when it hears of the second. */
      CHECK(call Resource.immediateRequest[1]() == SUCCESS && call Resource.immediateRequest[2]() == SUCCESS);
      printf("%s:%s\n", title, story);
    }
  }

  async command void ResourceConfigure.configure[uint8_t client]() { note('+', client); }
  async command void ResourceConfigure.unconfigure[uint8_t client]() { note('-', client); }
  async event void Requested.requested[uint8_t client]() { note('r', client); }

  async event void Requested.immediateRequested[uint8_t client]() {
    note('i', client);
    call Resource.release[client]();
  }
}
