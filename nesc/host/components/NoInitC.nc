/** For what has nothing to set up. */
module NoInitC {
  provides interface Init;
}
implementation {
  command error_t Init.init() { return SUCCESS; }
}
