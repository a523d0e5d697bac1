/* Names that users give their own macros and types, and that the platform must therefore leave alone. */
#define ON 1
#define OFF 1
#define IDLE 1
#define PORT 1
#define BITS 1
#define TASKS 1
#define ROOM 1
#define DELAY 1
#define NAME 1

typedef int reading_t, item_t, value_t, count_t, unit, packet, message, state;
