/** The simulator's side of the radio. */
interface HostRadio {
  /** The oldest frame has been sent. */
  command void sent();

  command void deliver(am_addr_t dest, uint8_t group, am_id_t type, uint8_t* payload, uint8_t length);
}
