#ifndef HOST_ARBITER_H
#define HOST_ARBITER_H

enum { HOST_NO_CLIENT = 0xFF };

static inline void host_check_client(uint8_t client, uint8_t clients) {
  if (client >= clients)
    host_fail("an arbiter has a client whose number is not unique() of the arbiter's name");
}

#endif
