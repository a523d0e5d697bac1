#include "host_arbiter.h"

/** First come, first served. */
generic module FcfsResourceQueueC(uint8_t HOST_CLIENTS) {
  provides interface ResourceQueue as FcfsQueue;
  provides interface Init;
}
implementation {
  norace uint8_t line[HOST_CLIENTS + 1], length;

  command error_t Init.init() {
    length = 0;
    return SUCCESS;
  }

  async command error_t FcfsQueue.enqueue(resource_client_id_t client) {
    host_check_client(client, HOST_CLIENTS);
    if (call FcfsQueue.isEnqueued(client))
      return EBUSY;
    line[length++] = client;
    return SUCCESS;
  }

  async command resource_client_id_t FcfsQueue.dequeue() {
    uint8_t first = line[0];
    if (length == 0)
      return HOST_NO_CLIENT;
    memmove(line, line + 1, --length);
    return first;
  }

  async command bool FcfsQueue.isEnqueued(resource_client_id_t client) { return memchr(line, client, length) != NULL; }
  async command bool FcfsQueue.isEmpty() { return length == 0; }
}
