/* The functions that libc.txt puts in the C library's place, but for the heap's; and those of sim_tossim.h and sim_log.h. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../headers/sim_tossim.h"
#include "driver.h"

/* One call's text is cut at this length. */
#ifdef __AVR__
enum { LONGEST_TEXT = 64 };
#else
enum { LONGEST_TEXT = 16384 };
#endif

uint64_t host_ticks;
int64_t host_time;
uint16_t host_node;
uint32_t host_seed;
const char* host_channels;

static uint32_t draws;

uint32_t host_mix(uint32_t value) {
  value = (value ^ value >> 16) * 0x7FEB352DUL;
  value = (value ^ value >> 15) * 0x846CA68BUL;
  return value ^ value >> 16;
}

void host_reseed(uint32_t seed) {
  host_seed = seed;
  draws = host_mix(~seed);
}

uint32_t host_draw(void) {
  return host_mix(draws += 0x9E3779B9UL);
}

static int is_listed(const char* channel, size_t length) {
  const char* shown = host_channels;
  while (shown != NULL) {
    size_t span = strcspn(shown, ",");
    if (span == length && memcmp(shown, channel, length) == 0)
      return 1;
    shown = shown[span] == '\0' ? NULL : shown + span + 1;
  }
  return 0;
}

static int is_shown(const char* channel, size_t length) {
  int shows_all = host_channels != NULL && strncmp(host_channels, "all", 3) == 0 && strchr(",", host_channels[3]) != NULL;
  return shows_all || is_listed(channel, length);
}

#ifdef HOST_KNOWS_TOSSIM
uint8_t host_is_named(const char* channel) {
  return is_listed(channel, strlen(channel));
}
#endif

static size_t format_text(char* text, const char* format, va_list arguments) {
  int length = vsnprintf(text, LONGEST_TEXT + 1, format, arguments);
  if (length > LONGEST_TEXT)
    memcpy(text + LONGEST_TEXT - 7, " [cut]\n", 7);
  return length < 0 ? 0 : length > LONGEST_TEXT ? LONGEST_TEXT : length;
}

void host_dbg(uint8_t style, const char* channels, const char* format, ...) {
  static char text[LONGEST_TEXT + 1];
  const char* all = channels;
  size_t length;
  if (host_channels == NULL)
    return;
  for (; channels += strspn(channels, ", "), *channels != '\0'; channels += length) {
    length = strcspn(channels, ",");
    while (channels[length - 1] == ' ')
      length--;
    if (is_shown(channels, length)) {
      va_list arguments;
      va_start(arguments, format);
      /* A script may have another file for each. */
      if (host_is_stepped)
        length = strlen(channels = all);
      host_text(style, channels, length, text, format_text(text, format, arguments));
      va_end(arguments);
      return;
    }
  }
}

int libc_vprintf(const char* format, va_list arguments) {
  static char text[LONGEST_TEXT + 1];
  static const char CHANNEL[] = "printf";
  size_t length = format_text(text, format, arguments);
  if (host_like_tossim || !mote_print(text, length))
    host_text(HOST_BARE, CHANNEL, strlen(CHANNEL), text, length);
  else if (is_shown(CHANNEL, strlen(CHANNEL)))
    host_text(HOST_LINES, CHANNEL, strlen(CHANNEL), text, length);
  return length;
}

int libc_printf(const char* format, ...) {
  int length;
  va_list arguments;
  va_start(arguments, format);
  length = libc_vprintf(format, arguments);
  va_end(arguments);
  return length;
}

int libc_vfprintf(FILE* stream, const char* format, va_list arguments) {
  return stream == stdout ? libc_vprintf(format, arguments) : vfprintf(stream, format, arguments);
}

int libc_fprintf(FILE* stream, const char* format, ...) {
  int length;
  va_list arguments;
  va_start(arguments, format);
  length = libc_vfprintf(stream, format, arguments);
  va_end(arguments);
  return length;
}

int libc_puts(const char* text) {
  return libc_printf("%s\n", text);
}

int libc_fputs(const char* text, FILE* stream) {
  return libc_fprintf(stream, "%s", text);
}

int libc_fputc(int character, FILE* stream) {
  libc_fprintf(stream, "%c", character);
  return character;
}

int libc_putc(int character, FILE* stream) {
  return libc_fputc(character, stream);
}

int libc_putchar(int character) {
  return libc_fputc(character, stdout);
}

size_t libc_fwrite(const void* items, size_t size, size_t count, FILE* stream) {
  size_t index;
  if (stream != stdout)
    return fwrite(items, size, count, stream);
  for (index = 0; index < size * count; index++)
    libc_putchar(((const char*)items)[index]);
  return count;
}

#ifdef HOST_KNOWS_TOSSIM
/* In TOSSIM all motes draw from the C library's one sequence. This is that, apart from the simulator's own. */
static struct random_data* sequence(void) {
  static struct random_data generator;
  static int32_t state[32];
  if (generator.state == NULL)
    initstate_r(1, (char*)state, sizeof state, &generator);
  return &generator;
}
#endif

int libc_rand(void) {
#ifdef HOST_KNOWS_TOSSIM
  int32_t number;
  if (host_like_tossim && random_r(sequence(), &number) == 0)
    return number;
#endif
  return sim_random();
}

long libc_random(void) {
  return libc_rand();
}

/* Otherwise the run's seed is the only one. */
void libc_srand(unsigned seed) {
#ifdef HOST_KNOWS_TOSSIM
  srandom_r(seed, sequence());
#endif
}

void libc_srandom(unsigned seed) {
  libc_srand(seed);
}

/* In TOSSIM it is the date, which hardly moves in a run and is another in the next. Programs seed `rand` with it. */
long libc_time(long* seconds) {
  long now = host_like_tossim ? 1000000000L + host_mix(host_seed) % 500000000L : host_time / sim_ticks_per_sec();
  return seconds == NULL ? now : (*seconds = now);
}

/* In microseconds. */
long libc_clock(void) {
  return host_time / 10000;
}

int libc_gettimeofday(long seconds_and_micros[2], void* zone) {
  seconds_and_micros[0] = libc_time(NULL);
  seconds_and_micros[1] = libc_clock() % 1000000;
  return 0;
}

unsigned libc_sleep(unsigned seconds) {
  return 0;
}

int libc_usleep(unsigned microseconds) {
  return 0;
}

void libc_exit(int status) {
  host_fail("it called exit");
}

void libc__exit(int status) __attribute__((alias("libc_exit")));
void libc__Exit(int status) __attribute__((alias("libc_exit")));

sim_time_t sim_time(void) {
  return host_time;
}

sim_time_t sim_ticks_per_sec(void) {
  return 10000000000LL;
}

unsigned long sim_node(void) {
  return host_node;
}

int sim_random(void) {
  return host_draw() & RAND_MAX;
}

/* Writes backwards, and returns the start. snprintf would take much of a run, since many a dbg has the time in it. */
static char* put_digits(char* end, uint32_t number, int at_least) {
  for (; number > 0 || at_least > 0; number /= 10, at_least--)
    *--end = '0' + number % 10;
  return end;
}

static char* time_as_text(sim_time_t moment) {
  static char text[32];
  uint32_t seconds = moment / sim_ticks_per_sec();
  char* start = put_digits(text + sizeof text - 1, moment % sim_ticks_per_sec() / 10, 9);
  *--start = '.';
  start = put_digits(start, seconds % 60, 1);
  *--start = ':';
  start = put_digits(start, seconds / 60 % 60, 1);
  *--start = ':';
  return put_digits(start, seconds / 3600, 1);
}

char* sim_time_string(void) {
  return time_as_text(host_time);
}

int sim_print_time(char* text, int room, sim_time_t moment) {
  return snprintf(text, room, "%s", time_as_text(moment));
}

int sim_print_now(char* text, int room) {
  return sim_print_time(text, room, host_time);
}
