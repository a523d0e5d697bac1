/** Lines to the simulator. */
interface HostOutput {
  /** Starts the line of an action, which the caller finishes on stdout. */
  command void begin(const char* action);

  /** Ends the mote, with the cause on stderr. */
  command void fail(const char* cause);
}
