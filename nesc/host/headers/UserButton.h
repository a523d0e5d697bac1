#ifndef HOST_USER_BUTTON_H
#define HOST_USER_BUTTON_H

typedef enum { BUTTON_RELEASED, BUTTON_PRESSED } button_state_t;

#endif
