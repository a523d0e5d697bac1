/** The radio's own switch. nesc/slots has another. */
configuration BarePowerC {
  provides interface SplitControl;
}
implementation {
  components ActiveMessageC;
  SplitControl = ActiveMessageC;
}
