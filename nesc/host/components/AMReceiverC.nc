generic configuration AMReceiverC(am_id_t type) {
  provides interface Receive;
}
implementation {
  components HostRadioP;
  Receive = HostRadioP.Receive[type];
}
