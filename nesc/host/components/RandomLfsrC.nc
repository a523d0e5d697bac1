/** RandomC's generator. Like TOSSIM, it is TinyOS's 16-bit shift register instead, which is 0 until Init.init. */
configuration RandomLfsrC {
  provides interface Random;
  provides interface Init;
}
implementation {
  components HostShiftRegisterP, RandomC;
  Random = HostShiftRegisterP;
  Init = HostShiftRegisterP;
  Init = RandomC;
  HostShiftRegisterP.Usual -> RandomC;
}
