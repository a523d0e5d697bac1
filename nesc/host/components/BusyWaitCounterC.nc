generic configuration BusyWaitCounterC(typedef host_unit_t, typedef host_count_t @integer()) {
  provides interface BusyWait<host_unit_t, host_count_t>;
  uses interface Counter<host_unit_t, host_count_t>;
}
implementation {
  components new HostCounterWaitP(host_unit_t, host_count_t), HostMainP;
  BusyWait = HostCounterWaitP;
  Counter = HostCounterWaitP;
  HostCounterWaitP.Processor -> HostMainP;
}
