#include <stdarg.h>

#include "../check.h"

#define PRINTS(expected, ...) (snprintf(text, sizeof text, __VA_ARGS__), CHECK(strcmp(text, expected) == 0))

/** Formats mean what they do on a mote, whose long has 32 bits and whose int has 16. */
module FormatsP {
  uses interface Boot;
}
implementation {
  char text[128];
  int32_t offset = -250;
  uint32_t large = 4000000000UL;
  int16_t small = -2;
  nx_struct { nx_int32_t wide; nx_int16_t narrow; } sent;
  struct { int32_t bits : 20; } packed = {-7};

  void say(const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
  }

  int32_t printsToo() {
    char other[16];
    sprintf(other, "%li", offset);
    return atoi(other);
  }

  void checkPrinting() {
    const char* volatile chosen = "%ld.";
    int calls = 0;
    sent.wide = -70000;
    sent.narrow = -3;
    PRINTS("-250 -250 4294967046 ffffff06 FFFFFF06 37777777406", "%ld %li %lu %lx %lX %lo", offset, offset, offset, offset, offset, offset);
    PRINTS("4000000000 -294967296 4000000000 4000000000 -250", "%lu %ld %lld %llu %lld", large, large, large, large, offset);
    PRINTS("[  -250] [-250  ] [-00250] [ -0250]", "[%6ld] [%-*ld] [%06ld] [%*.*ld]", offset, 6, offset, offset, 6, 4, offset);
    PRINTS("%ld x 1.5 -250", "%%ld %s %.1lf %ld", "x", 1.5, offset);
    PRINTS("-250 7", "%2$ld %1$ld", 7L, offset);
    PRINTS("-70000 65533 -7", "%ld %u %ld", sent.wide, sent.narrow, packed.bits);
    PRINTS("-2 65534 fffe fe -2 65535 65535", "%d %u %x %hhx %ld %u %d", small, small, small, small, small, (int8_t)-1, (uint16_t)-1);
    PRINTS("-250 -250", "%ld %ld", printsToo(), offset);
    PRINTS("-250.", chosen, offset);
    PRINTS("-1", "%ld", --calls);
    CHECK(calls == -1);
    say("%ld %u", offset, small);
    CHECK(strcmp(text, "-250 65534") == 0);
  }

  void checkWhatHas64Bits() {
    PRINTS("4294967046 -5000000000 12a05f200", "%ld %ld %lx", 4294967046L, -5000000000L, 5000000000UL);
    PRINTS("10000000000 10000000000", "%lld %lu", sim_ticks_per_sec(), sim_ticks_per_sec());
    PRINTS("18446744073709551615 128 128 0", "%" PRIu64 " %zu %lu %lu", UINT64_MAX, sizeof text, sizeof text, sim_node() - TOS_NODE_ID);
  }

  void checkScanning() {
    int32_t wide[2] = {1, 2};
    uint16_t narrow[2] = {3, 4};
    long host;
    int plain;
    CHECK(sscanf("9 a]%b -250 65535 -5000000000 -70000", "%*d %[]a%b] %ld %u %ld %d", text, wide, narrow, &host, &plain) == 5);
    CHECK(wide[0] == -250 && wide[1] == 2 && narrow[0] == 65535 && narrow[1] == 4 && host == -5000000000L && plain == -70000);
  }

  event void Boot.booted() {
    checkPrinting();
    checkWhatHas64Bits();
    checkScanning();
    printf("printf %ld\n", offset);
    fprintf(stdout, "fprintf %ld\n", offset);
    dbg("Formats", "dbg %ld %lu\n",
        offset,
        large);
  }
}
