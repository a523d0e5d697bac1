/* The functions of the C library that allocate for their caller, or grow what it has. These use the mote's heap. */
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "heap.h"

void* libc_reallocarray(void* block, size_t items, size_t size) {
  return size != 0 && items > (size_t)-1 / size ? NULL : libc_realloc(block, items * size);
}

char* libc_strndup(const char* text, size_t most) {
  size_t length = strnlen(text, most);
  char* copy = libc_calloc(length + 1, 1);
  return copy == NULL ? NULL : memcpy(copy, text, length);
}

char* libc_strdup(const char* text) {
  return libc_strndup(text, strlen(text));
}

int libc_vasprintf(char** text, const char* format, va_list arguments) {
  int length;
  va_list again;
  va_copy(again, arguments);
  length = vsnprintf(NULL, 0, format, again);
  va_end(again);
  *text = length < 0 ? NULL : libc_malloc((size_t)length + 1);
  return *text == NULL ? -1 : vsnprintf(*text, (size_t)length + 1, format, arguments);
}

int libc_asprintf(char** text, const char* format, ...) {
  int length;
  va_list arguments;
  va_start(arguments, format);
  length = libc_vasprintf(text, format, arguments);
  va_end(arguments);
  return length;
}

long libc_getdelim(char** line, size_t* room, int delimiter, FILE* stream) {
  enum { LEAST_ROOM = 100 };
  size_t length = 0;
  int character;
  if (*line == NULL)
    *room = 0;
  do {
    if (length + 2 > *room) {
      size_t more = 2 * *room + LEAST_ROOM;
      char* moved = libc_realloc(*line, more);
      if (moved == NULL)
        return -1;
      *line = moved;
      *room = more;
    }
    if ((character = getc(stream)) != EOF)
      (*line)[length++] = character;
  } while (character != EOF && character != (uint8_t)delimiter);
  (*line)[length] = '\0';
  return length > 0 ? (long)length : -1;
}

long libc_getline(char** line, size_t* room, FILE* stream) {
  return libc_getdelim(line, room, '\n', stream);
}
