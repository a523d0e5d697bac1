/** A locally administered identifier, which ends in the node's id. */
module LocalIeeeEui64C {
  provides interface LocalIeeeEui64;
}
implementation {
  command ieee_eui64_t LocalIeeeEui64.getId() {
    ieee_eui64_t id = {{0x02, 0, 0, 0, 0, 0, host_node >> 8, host_node & 0xFF}};
    return id;
  }
}
