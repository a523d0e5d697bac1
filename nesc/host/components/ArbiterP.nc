#include "host_arbiter.h"

/** An arbiter with the policy of any queue. Its parameter, the default owner's number on TinyOS, is not needed here. */
generic module ArbiterP(uint8_t HOST_DEFAULT_OWNER) {
  provides {
    interface Resource[uint8_t client];
    interface ResourceRequested[uint8_t client];
    interface ResourceDefaultOwner;
    interface ArbiterInfo;
  }
  uses {
    interface ResourceConfigure[uint8_t client];
    interface ResourceQueue as Queue;
  }
}
implementation {
  /* The default owner has the resource in the first three. */
  enum { HOST_UNWANTED, HOST_WANTED, HOST_WANTED_AT_ONCE, HOST_GRANTING, HOST_HELD };

  norace uint8_t phase;
  norace uint8_t chosen = HOST_NO_CLIENT; /* who has it, or is next to */

  task void grant() {
    phase = HOST_HELD;
    call ResourceConfigure.configure[chosen]();
    signal Resource.granted[chosen]();
  }

  void askDefaultOwnerFor(uint8_t client) {
    phase = HOST_WANTED;
    chosen = client;
    signal ResourceDefaultOwner.requested();
  }

  async command error_t Resource.request[uint8_t client]() {
    if (phase == HOST_HELD)
      signal ResourceRequested.requested[chosen]();
    if (phase == HOST_UNWANTED) {
      askDefaultOwnerFor(client);
      return SUCCESS;
    }
    return client == chosen && phase != HOST_HELD ? EBUSY : call Queue.enqueue(client);
  }

  async command error_t Resource.immediateRequest[uint8_t client]() {
    if (phase == HOST_HELD)
      signal ResourceRequested.immediateRequested[chosen]();
    if (phase != HOST_UNWANTED)
      return FAIL;
    phase = HOST_WANTED_AT_ONCE;
    chosen = client;
    signal ResourceDefaultOwner.immediateRequested();
    if (phase == HOST_HELD) {
      call ResourceConfigure.configure[client]();
      return SUCCESS;
    }
    phase = HOST_UNWANTED;
    if (!call Queue.isEmpty()) /* of a request from inside that event */
      askDefaultOwnerFor(call Queue.dequeue());
    return FAIL;
  }

  async command error_t Resource.release[uint8_t client]() {
    if (!call Resource.isOwner[client]())
      return FAIL;
    phase = call Queue.isEmpty() ? HOST_UNWANTED : HOST_GRANTING;
    if (phase == HOST_GRANTING) {
      chosen = call Queue.dequeue();
      post grant();
    }
    call ResourceConfigure.unconfigure[client]();
    if (phase == HOST_UNWANTED)
      signal ResourceDefaultOwner.granted();
    return SUCCESS;
  }

  async command error_t ResourceDefaultOwner.release() {
    if (phase != HOST_WANTED && phase != HOST_WANTED_AT_ONCE)
      return FAIL;
    phase = phase == HOST_WANTED ? HOST_GRANTING : HOST_HELD;
    if (phase == HOST_GRANTING)
      post grant();
    return SUCCESS;
  }

  async command bool Resource.isOwner[uint8_t client]() { return phase == HOST_HELD && client == chosen; }
  async command bool ResourceDefaultOwner.isOwner() { return phase < HOST_GRANTING; }
  async command bool ArbiterInfo.inUse() { return phase != HOST_UNWANTED; }
  async command uint8_t ArbiterInfo.userId() { return phase == HOST_HELD ? chosen : HOST_NO_CLIENT; }

  default async event void ResourceDefaultOwner.requested() { call ResourceDefaultOwner.release(); }
  default async event void ResourceDefaultOwner.immediateRequested() { call ResourceDefaultOwner.release(); }
  default async event void ResourceDefaultOwner.granted() {}
  default event void Resource.granted[uint8_t client]() {}
  default async event void ResourceRequested.requested[uint8_t client]() {}
  default async event void ResourceRequested.immediateRequested[uint8_t client]() {}
  default async command void ResourceConfigure.configure[uint8_t client]() {}
  default async command void ResourceConfigure.unconfigure[uint8_t client]() {}
}
