/** Active Messages over one medium: one is sent at a time, and each that arrives goes to the handler of its type. */
generic module HostMessagesP(uint8_t HOST_PORT) {
  provides {
    interface AMSend[am_id_t type];
    interface Receive[am_id_t type];
    interface Receive as Snoop[am_id_t type];
    interface HostPort as Port;
  }
  uses {
    interface HostMedium as Medium;
    interface HostPower as Power;
    interface Packet;
    interface AMPacket;
  }
}
implementation {
  message_t* outgoing;
  am_id_t outgoingType;
  message_t firstBuffer;
  message_t* incoming = &firstBuffer;
  bool heeded;

  /* TOSSIM's serial line works whether it is started or not. */
  bool isUsable() {
    if (HOST_PORT == HOST_RADIO || call Power.isOn())
      return call Power.isOn();
    host_warn_of_habit("the serial line is used while it is not started. That works in TOSSIM, and not on a mote");
    return host_like_tossim;
  }

  void traceSend(am_id_t type, am_addr_t dest, message_t* buffer, uint8_t length) {
    if (HOST_PORT == HOST_RADIO) {
      host_tossim_dbg("AM", "AM: Sending packet (id=%u, len=%u) to %u\n", type, length, dest);
    } else if (host_lacks_serial) {
      host_tossim_dbg("Serial", "Serial: sending a packet of size %u\n", length);
    } else {
      host_tossim_dbg("Serial", "Sending serial message (%p) of type %u and length %u @ %s.\n", buffer,
                      type, length, sim_time_string());
    }
  }

  void traceReceive(const host_message_t* message, message_t* buffer) {
    if (HOST_PORT == HOST_SERIAL) {
      host_tossim_dbg("Serial", "Received serial message (%p) of type %u and length %u @ %s.\n", buffer,
                      message->type, message->length, sim_time_string());
      return;
    }
    if (message->is_forced) {
      host_tossim_dbg("Packet", "Delivering packet to %u at %s\n", TOS_NODE_ID, sim_time_string());
    }
    if (call AMPacket.isForMe(buffer)) {
      host_tossim_dbg("AM", "Received active message (%p) of type %u and length %u for me @ %s.\n",
                      buffer, message->type, message->length, sim_time_string());
    } else {
      host_tossim_dbg("AM", "Snooped on active message of type %u and length %u for %u @ %s.\n", message->type,
                      message->length, message->dest, sim_time_string());
    }
  }

  command error_t AMSend.send[am_id_t type](am_addr_t dest, message_t* buffer, uint8_t length) {
    host_message_t message;
    error_t result;

    traceSend(type, dest, buffer, length);
    if (host_refuses_length(length))
      return ESIZE;
    if (!isUsable())
      return EOFF;
    host_readdress(outgoing, buffer, dest, type, length);
    if (outgoing != NULL)
      return EBUSY;
    call AMPacket.setDestination(buffer, dest);
    call AMPacket.setType(buffer, type);
    call Packet.setPayloadLength(buffer, length);

    memset(&message, 0, sizeof message);
    message.dest = dest;
    message.type = type;
    message.length = length;
    message.payload = (uint8_t*)buffer->data;
    result = call Medium.transmit(buffer, &message);
    if (result == SUCCESS) {
      outgoing = buffer;
      outgoingType = type;
      host_watch(HOST_LENT, buffer, buffer->data, length);
    }
    return result;
  }

  event void Medium.transmitted(error_t result) {
    message_t* buffer = outgoing;
    if (buffer != NULL) {
      outgoing = NULL;
      host_watch(HOST_RETURNED, buffer, buffer->data, 0);
      if (host_like_tossim && HOST_PORT == HOST_RADIO && !call Power.isOn())
        result = EOFF;
      signal AMSend.sendDone[outgoingType](buffer, result);
      call Power.idle();
    }
  }

  command bool Port.deliver(const host_message_t* message) {
    message_t* buffer = incoming;
    void* payload = buffer->data;
    uint8_t length = message->length;
    size_t room = sizeof buffer->data + sizeof buffer->footer;

    if (length > call Packet.maxPayloadLength() && !host_like_tossim)
      return FALSE;
    if (!message->is_forced && !(isUsable() && call Medium.admits(message)))
      return FALSE;
    host_watch(HOST_FILLING, buffer, payload, length);
    call Packet.clear(buffer);
    call Packet.setPayloadLength(buffer, length);
    call AMPacket.setDestination(buffer, message->dest);
    call AMPacket.setSource(buffer, message->src);
    call AMPacket.setGroup(buffer, message->group);
    call AMPacket.setType(buffer, message->type);
    host_metadata(buffer)->strength = message->strength;
    memcpy(payload, message->payload, message->is_whole_buffer || length > room ? room : length);
    traceReceive(message, buffer);

    heeded = TRUE;
    host_watch(HOST_FILLED, buffer, payload, length);
    if (call AMPacket.isForMe(buffer))
      incoming = signal Receive.receive[message->type](buffer, payload, length);
    else
      incoming = signal Snoop.receive[message->type](buffer, payload, length);
    host_watch(heeded ? HOST_HANDLED : HOST_UNHEEDED, buffer, payload, length);
    host_watch(HOST_TAKEN_BACK, incoming, incoming == NULL ? NULL : incoming->data, 0);
    if (incoming == NULL)
      host_fail("receive returned NULL, and not a buffer for the next message");
    return TRUE;
  }

  event bool Power.isBusy() { return outgoing != NULL; }

  command error_t AMSend.cancel[am_id_t type](message_t* buffer) { return FAIL; }
  command uint8_t AMSend.maxPayloadLength[am_id_t type]() { return call Packet.maxPayloadLength(); }

  command void* AMSend.getPayload[am_id_t type](message_t* buffer, uint8_t length) {
    return call Packet.getPayload(buffer, length);
  }

  default event void AMSend.sendDone[am_id_t type](message_t* buffer, error_t result) {}

  default event message_t* Receive.receive[am_id_t type](message_t* buffer, void* payload, uint8_t length) {
    heeded = FALSE;
    return buffer;
  }

  default event message_t* Snoop.receive[am_id_t type](message_t* buffer, void* payload, uint8_t length) {
    heeded = FALSE;
    return buffer;
  }
}
