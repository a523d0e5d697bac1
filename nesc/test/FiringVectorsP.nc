#include "Firing.h"

/** Checks Firing.h in both directions against protocol/vectors/firing.txt, which it reads from stdin. */
module FiringVectorsP {}
implementation {
  char line[1024];

  char* word() {
    return strtok(NULL, " \n");
  }

  /* The value of the next `name=value`. */
  char* value() {
    return strchr(word(), '=') + 1;
  }

  uint8_t unhex(char* digits, uint8_t* bytes) {
    uint8_t length = 0;
    while (sscanf(digits + 2 * length, "%2hhx", &bytes[length]) == 1)
      length++;
    return length;
  }

  /* Writes the fields that the rest of the line gives, and returns the length. */
  uint8_t emit(uint8_t* bytes) {
    firing_msg_t* msg = (firing_msg_t*)bytes;
    char* text;
    int id, phase, used;

    msg->version = FIRING_VERSION;
    msg->seq = atoi(value());
    msg->sender = atoi(value());
    msg->period = atoi(value());
    msg->shift = atoi(value());
    text = value();
    msg->last_delay = strcmp(text, "unknown") == 0 ? FIRING_UNKNOWN_DELAY : (uint16_t)atoi(text);
    msg->total = atoi(value());
    msg->count = 0;
    for (text = value(); sscanf(text, "%d:%d%n", &id, &phase, &used) == 2; text += used + (text[used] == ',')) {
      msg->entries[msg->count].id = id;
      msg->entries[msg->count].phase = phase;
      msg->count++;
    }
    return firing_length(msg->count) + unhex(value(), bytes + firing_length(msg->count));
  }

  bool holds(char* verdict) {
    uint8_t given[255], emitted[255];
    uint8_t length = unhex(word(), given);
    bool valid = firing_is_valid((firing_msg_t*)given, length);
    if (strcmp(verdict, "valid") != 0)
      return !valid;
    return valid && emit(emitted) == length && memcmp(given, emitted, length) == 0;
  }

  int main() @C() @spontaneous() {
    int number = 0, held = 0;
    while (fgets(line, sizeof line, stdin) != NULL) {
      char* verdict = strtok(line, " \n");
      number++;
      if (verdict == NULL || verdict[0] == '#')
        continue;
      if (!holds(verdict)) {
        printf("the vector on line %d fails\n", number);
        return 1;
      }
      held++;
    }
    printf("%d vectors hold\n", held);
    return 0;
  }
}
