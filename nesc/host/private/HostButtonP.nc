#include "UserButton.h"

module HostButtonP {
  provides {
    interface Get<button_state_t>;
    interface Notify<button_state_t>;
    interface HostButton as Button;
  }
}
implementation {
  button_state_t position = BUTTON_RELEASED;
  bool isEnabled;

  command bool Button.move(bool pressed) {
    button_state_t before = position;
    position = pressed ? BUTTON_PRESSED : BUTTON_RELEASED;
    if (isEnabled && position != before)
      signal Notify.notify(position);
    return TRUE;
  }

  command button_state_t Get.get() { return position; }

  command error_t Notify.enable() {
    isEnabled = TRUE;
    return SUCCESS;
  }

  command error_t Notify.disable() {
    isEnabled = FALSE;
    return SUCCESS;
  }

  default event void Notify.notify(button_state_t now) {}
}
