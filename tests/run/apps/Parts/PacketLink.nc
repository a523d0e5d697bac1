/** Not TinyOS's, and no trouble to the ActiveMessageC beside it. */
interface PacketLink {
  command void other();
}
