#include "formats.h"

#include <stdlib.h>
#include <string.h>

#include "driver.h"

static const char DIGITS[] = "0123456789";

/* Each call has a buffer of its own, since other calls may be made for its arguments. */
static struct buffer {
  char* text;
  size_t room;
}* buffers;
static size_t buffer_count;

static void* resized(void* block, size_t size) {
  if ((block = realloc(block, size)) == NULL)
    host_fail("there is no memory left for it");
  return block;
}

static char* buffer_of(unsigned call, size_t room) {
  if (call >= buffer_count) {
    buffers = resized(buffers, (call + 1) * sizeof *buffers);
    while (buffer_count <= call)
      buffers[buffer_count++] = (struct buffer){NULL, 0};
  }
  if (buffers[call].room < room)
    buffers[call] = (struct buffer){resized(buffers[call].text, room), room};
  return buffers[call].text;
}

typedef struct {
  /* Where its length modifier is or would be, its letter, and what follows. */
  const char *modifier, *letter, *end;
  /* The index of its argument, or -1. */
  size_t argument;
} conversion_t;

/* `at` is just after the percent sign. `taken` counts the arguments so far. */
static conversion_t parse(const char* at, int is_scan, size_t* taken) {
  size_t position = at[strspn(at, DIGITS)] == '$' ? strtoul(at, NULL, 10) : 0;
  int has_argument = 1;
  conversion_t conversion;

  for (; *at != '\0' && strchr("0123456789$.*-+ #'I", *at) != NULL; at++) {
    if (*at == '*' && is_scan)
      has_argument = 0;
    else if (*at == '*')
      ++*taken;
  }
  conversion.modifier = at;
  conversion.letter = at += strspn(at, is_scan ? "hljztLqm" : "hljztLq");
  if (is_scan && *at == '[') {
    at += at[1] == '^' ? 2 : 1;
    at += *at == ']';
    at += strcspn(at, "]");
  }
  conversion.end = at + (*at != '\0');
  has_argument &= *conversion.letter != '%' && *conversion.letter != 'm';
  conversion.argument = !has_argument ? (size_t)-1 : position > 0 ? position - 1 : (*taken)++;
  return conversion;
}

/* The modifier that gives a mote's result for an argument of `type`, or NULL if its own does. It may change `letter`. */
static const char* fitting_modifier(const conversion_t* conversion, char type, int is_scan, char* letter) {
  size_t length = conversion->letter - conversion->modifier;
  int is_long = length > 0 && *conversion->modifier != 'h', is_signed = *letter == 'd' || *letter == 'i';

  if (*letter == '\0' || strchr("diouxXn", *letter) == NULL)
    return NULL;
  if (is_scan || *letter == 'n') {
    if (type == HOST_POINTER_TO_16 && (length == 0 || is_long))
      return "h";
    return type == HOST_POINTER_TO_32 && is_long ? "" : NULL;
  }
  /* `%lld` is wider than it on a mote too, so it cannot be meant as negative. */
  if (type == HOST_UNSIGNED_32 && is_long && length == 2 && is_signed)
    *letter = 'u';
  if (is_long)
    return type == HOST_SIGNED_16 || type == HOST_SIGNED_32 || type == HOST_UNSIGNED_32 ? "" : NULL;
  return type == HOST_SIGNED_16 && length == 0 && !is_signed ? "h" : NULL;
}

static char* append(char* end, const char* text, size_t length) {
  return (char*)memcpy(end, text, length) + length;
}

const char* host_fit_format(unsigned call, int family, const char* types, const char* format) {
  const char *at = format, *uncopied = format;
  char *fitted = NULL, *end = NULL;
  size_t taken = 0;

  if (format == NULL || (family == HOST_FOR_DBG && host_channels == NULL))
    return format;
  while ((at = strchr(at, '%')) != NULL) {
    conversion_t conversion = parse(at + 1, family == HOST_FOR_SCANF, &taken);
    char type = conversion.argument < strlen(types) ? types[conversion.argument] : HOST_OTHER_TYPE;
    char letter = *conversion.letter;
    const char* modifier = fitting_modifier(&conversion, type, family == HOST_FOR_SCANF, &letter);
    at = conversion.end;
    if (modifier == NULL)
      continue;
    if (fitted == NULL)
      end = fitted = buffer_of(call, 2 * strlen(format) + 1);
    end = append(end, uncopied, conversion.modifier - uncopied);
    end = append(end, modifier, strlen(modifier));
    *end++ = letter;
    uncopied = at;
  }
  if (fitted == NULL)
    return format;
  strcpy(end, uncopied);
  return fitted;
}

__attribute__((destructor)) static void release(void) {
  while (buffer_count > 0)
    free(buffers[--buffer_count].text);
  free(buffers);
}
