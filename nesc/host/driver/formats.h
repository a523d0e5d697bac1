/*
 * A mote's `long` has 32 bits and its `int` 16, so `%ld` is right for an int32_t there, and `%u` for an int16_t. Here
 * they are not. So src/toolchain/formats.rs puts this file before a mote's C, and passes each format through
 * `host_fit_format`, with a letter for the type of each argument that follows it.
 */
#define HOST_SIGNED_16 'h'
#define HOST_SIGNED_32 'i'
#define HOST_UNSIGNED_32 'u'
#define HOST_POINTER_TO_16 'H'
#define HOST_POINTER_TO_32 'I'
#define HOST_OTHER_TYPE '-'

/* The conditional promotes whatever is narrower than an int, bit fields too. */
#define HOST_TYPE_OF(...)                                                                                       \
  _Generic((__VA_ARGS__), char: HOST_SIGNED_16, signed char: HOST_SIGNED_16, short: HOST_SIGNED_16,             \
           short*: HOST_POINTER_TO_16, unsigned short*: HOST_POINTER_TO_16, volatile short*: HOST_POINTER_TO_16, \
           volatile unsigned short*: HOST_POINTER_TO_16, int*: HOST_POINTER_TO_32, unsigned*: HOST_POINTER_TO_32, \
           volatile int*: HOST_POINTER_TO_32, volatile unsigned*: HOST_POINTER_TO_32,                           \
           default: _Generic(0 ? (__VA_ARGS__) : (__VA_ARGS__), int: HOST_SIGNED_32, unsigned: HOST_UNSIGNED_32, \
                             default: HOST_OTHER_TYPE))
#define HOST_TYPES(...) ({ static const char host_types[] = {__VA_ARGS__ 0}; host_types; })

enum { HOST_FOR_PRINTF, HOST_FOR_SCANF, HOST_FOR_DBG };

/* What it returns stays good until that `call`, which is a number from 0 up, is made again. */
const char* host_fit_format(unsigned call, int family, const char* types, const char* format);
