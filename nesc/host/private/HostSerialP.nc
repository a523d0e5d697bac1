/** A serial line of 115,200 baud. A packet reaches the other end when its last byte would. */
module HostSerialP {
  provides interface HostMedium as Medium;
  uses interface HostDeadline as Sent;
}
implementation {
  /* Two flags, the protocol and dispatch bytes, and the CRC. A byte takes 2.84 ticks. */
  enum { HOST_FRAMING_BYTES = 6, HOST_TICKS_PER_32_BYTES = 91 };
  /* A packet's length, with its dispatch byte and its header, is one byte to a serial forwarder. */
  enum { HOST_LONGEST_PAYLOAD = 255 - 1 - sizeof(serial_header_t) };

  host_message_t underWay;

  void complete() {
    host_send(HOST_SERIAL, &underWay);
    signal Medium.transmitted(SUCCESS);
  }

  task void completeAtOnce() {
    complete();
  }

  command error_t Medium.transmit(message_t* buffer, host_message_t* message) {
    uint16_t bytes = HOST_FRAMING_BYTES + sizeof(serial_header_t) + message->length;
    if (host_lacks_serial) {
      host_warn_of_habit("the script has no SerialForwarder, so as after `make micaz sim` a serial send says FAIL");
      return FAIL;
    }
    if (message->length > HOST_LONGEST_PAYLOAD) {
      host_warn("a serial payload of %u bytes gets ESIZE: a packet has room for %u", message->length, HOST_LONGEST_PAYLOAD);
      return ESIZE;
    }
    underWay = *message;
    underWay.src = host_header(buffer)->src;
    underWay.group = host_header(buffer)->group;
    if (host_like_tossim)
      post completeAtOnce();
    else
      call Sent.set(host_ticks + bytes * HOST_TICKS_PER_32_BYTES / 32);
    return SUCCESS;
  }

  event void Sent.reached() {
    complete();
  }

  command bool Medium.admits(const host_message_t* message) {
    return TRUE;
  }
}
