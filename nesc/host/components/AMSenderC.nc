generic configuration AMSenderC(am_id_t type) {
  provides interface AMSend;
}
implementation {
  components HostRadioP;
  AMSend = HostRadioP.AMSend[type, unique("HostSender")];
}
