interface SetNow<host_value_t> {
  async command error_t setNow(host_value_t value);
}
