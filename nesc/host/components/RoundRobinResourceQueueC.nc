#include "host_arbiter.h"

/** Serves the next number after the one that it served last. */
generic module RoundRobinResourceQueueC(uint8_t HOST_CLIENTS) {
  provides interface ResourceQueue as RoundRobinQueue;
  provides interface Init;
}
implementation {
  norace bool isWaiting[HOST_CLIENTS + 1];
  norace uint8_t waiting, served;

  command error_t Init.init() {
    memset(isWaiting, FALSE, sizeof isWaiting);
    waiting = 0;
    return SUCCESS;
  }

  async command error_t RoundRobinQueue.enqueue(resource_client_id_t client) {
    host_check_client(client, HOST_CLIENTS);
    if (isWaiting[client])
      return EBUSY;
    isWaiting[client] = TRUE;
    waiting++;
    return SUCCESS;
  }

  async command resource_client_id_t RoundRobinQueue.dequeue() {
    if (waiting == 0)
      return HOST_NO_CLIENT;
    do
      served = served + 1 < HOST_CLIENTS ? served + 1 : 0;
    while (!isWaiting[served]);
    isWaiting[served] = FALSE;
    waiting--;
    return served;
  }

  async command bool RoundRobinQueue.isEnqueued(resource_client_id_t client) {
    return client < HOST_CLIENTS && isWaiting[client];
  }

  async command bool RoundRobinQueue.isEmpty() { return waiting == 0; }
}
