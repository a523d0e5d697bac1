/** The driver's side of the user button. */
interface HostButton {
  /** Returns whether there is a button. */
  command bool move(bool pressed);
}
