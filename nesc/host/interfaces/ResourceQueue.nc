#include "Resource.h"

/** The clients that wait at an arbiter, in the order of its policy. */
interface ResourceQueue {
  /** EBUSY if it is there already. */
  async command error_t enqueue(resource_client_id_t client);
  /** 0xFF if there is none. */
  async command resource_client_id_t dequeue();

  async command bool isEnqueued(resource_client_id_t client);
  async command bool isEmpty();
}
