/** M-DWARF as published. */
interface ForceRule {
  /** How far a mote at phase <code>own</code> moves. */
  command int16_t decide(uint16_t own);
}
