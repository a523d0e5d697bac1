/* Gives each warning once. They are known by their hashes, so that they take little memory. */
#include <stdarg.h>
#include <stdio.h>

#include "driver.h"

#ifdef __AVR__
enum { LONGEST_WARNING = 63, MOST_WARNINGS = 4, MOST_OF_A_FORMAT = 2 };
#define vsnprintf vsnprintf_P
#else
enum { LONGEST_WARNING = 511, MOST_WARNINGS = 256, MOST_OF_A_FORMAT = 32 };
#endif

static struct {
  const char* format;
  uint32_t hash;
} given[MOST_WARNINGS];
static unsigned count;

/* FNV-1a. */
static uint32_t hash_of(const char* text) {
  uint32_t hash = 2166136261UL;
  while (*text != '\0')
    hash = (hash ^ (uint8_t)*text++) * 16777619UL;
  return hash;
}

void (host_warn)(const char* format, ...) {
  char text[LONGEST_WARNING + 1];
  unsigned index, alike = 0;
  uint32_t hash;
  va_list arguments;

  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  hash = hash_of(text);
  for (index = 0; index < count; index++) {
    if (given[index].hash == hash)
      return;
    alike += given[index].format == format;
  }
  if (count == MOST_WARNINGS || alike == MOST_OF_A_FORMAT)
    return;
  given[count].format = format;
  given[count++].hash = hash;
  host_show_warning(text);
  if (count == MOST_WARNINGS)
    host_show_warning("no more warnings are given");
  else if (alike + 1 == MOST_OF_A_FORMAT)
    host_show_warning("no more warnings like that one are given");
}
