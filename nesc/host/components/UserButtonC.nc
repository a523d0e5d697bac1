#include "UserButton.h"

/** The TelosB's button, which `run --press` works. */
configuration UserButtonC {
  provides interface Get<button_state_t>;
  provides interface Notify<button_state_t>;
}
implementation {
  components HostButtonP, HostMainP;
  Get = HostButtonP;
  Notify = HostButtonP;
  HostMainP.Button -> HostButtonP;
}
