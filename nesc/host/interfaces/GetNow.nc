interface GetNow<host_value_t> {
  async command host_value_t getNow();
}
