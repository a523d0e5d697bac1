/** A place for one message of each sender. They take turns. */
generic module HostSendQueueP(int HOST_SENDERS) {
  provides interface AMSend[am_id_t type, uint8_t sender];
  uses interface AMSend as Lower[am_id_t type];
}
implementation {
  enum { HOST_NOBODY = 0xFF };

  typedef char host_at_most_254_senders[HOST_SENDERS < HOST_NOBODY ? 1 : -1];

  struct {
    message_t* buffer;
    am_addr_t dest;
    am_id_t type;
    uint8_t length;
    error_t verdict; /* other than SUCCESS if it will not be sent, and its sender has yet to be told */
  } places[HOST_SENDERS];
  uint8_t sending = HOST_NOBODY;

  void release(uint8_t sender, error_t result) {
    message_t* buffer = places[sender].buffer;
    places[sender].buffer = NULL;
    host_watch(HOST_RETURNED, buffer, buffer->data, 0);
    signal AMSend.sendDone[places[sender].type, sender](buffer, result);
  }

  task void tellOfVerdicts() {
    uint8_t sender;
    for (sender = 0; sender < HOST_SENDERS; sender++)
      if (places[sender].buffer != NULL && places[sender].verdict != SUCCESS)
        release(sender, places[sender].verdict);
  }

  error_t handDown(uint8_t sender) {
    message_t* buffer = places[sender].buffer;
    am_id_t type = host_like_tossim ? host_header(buffer)->type : places[sender].type;
    am_addr_t dest = host_like_tossim ? host_header(buffer)->dest : places[sender].dest;
    error_t result = call Lower.send[type](dest, buffer, places[sender].length);
    if (result == SUCCESS)
      sending = sender;
    return result;
  }

  void serveNextAfter(uint8_t last) {
    uint8_t step;
    for (step = 1; step < HOST_SENDERS && sending == HOST_NOBODY; step++) {
      uint8_t sender = (last + step) % HOST_SENDERS;
      if (places[sender].buffer != NULL && places[sender].verdict == SUCCESS && handDown(sender) != SUCCESS) {
        places[sender].verdict = FAIL;
        post tellOfVerdicts();
      }
    }
  }

  command error_t AMSend.send[am_id_t type, uint8_t sender](am_addr_t dest, message_t* buffer, uint8_t length) {
    error_t result = SUCCESS;

    if (host_refuses_length(length))
      return ESIZE;
    host_readdress(places[sender].buffer, buffer, dest, type, host_header(buffer)->length);
    if (places[sender].buffer != NULL)
      return EBUSY;
    host_watch(HOST_QUEUED, buffer, buffer->data, length);
    host_header(buffer)->dest = places[sender].dest = dest;
    host_header(buffer)->type = places[sender].type = type;
    host_header(buffer)->length = places[sender].length = length;
    places[sender].buffer = buffer;
    places[sender].verdict = SUCCESS;
    if (sending == HOST_NOBODY)
      result = handDown(sender);
    if (result != SUCCESS) {
      places[sender].buffer = NULL;
      host_watch(HOST_RETURNED, buffer, buffer->data, 0);
    }
    return result;
  }

  command error_t AMSend.cancel[am_id_t type, uint8_t sender](message_t* buffer) {
    if (buffer == NULL || places[sender].buffer != buffer || sending == sender)
      return FAIL;
    places[sender].verdict = ECANCEL;
    post tellOfVerdicts();
    return SUCCESS;
  }

  /* It also hears of what others have sent past the queue. */
  event void Lower.sendDone[am_id_t type](message_t* buffer, error_t result) {
    uint8_t sender = sending;
    if (sender != HOST_NOBODY && places[sender].buffer == buffer) {
      sending = HOST_NOBODY;
      serveNextAfter(sender);
      release(sender, result);
    }
  }

  command uint8_t AMSend.maxPayloadLength[am_id_t type, uint8_t sender]() {
    return call Lower.maxPayloadLength[type]();
  }

  command void* AMSend.getPayload[am_id_t type, uint8_t sender](message_t* buffer, uint8_t length) {
    return call Lower.getPayload[type](buffer, length);
  }

  default event void AMSend.sendDone[am_id_t type, uint8_t sender](message_t* buffer, error_t result) {}
}
