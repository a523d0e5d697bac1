/* The firmware's side of avr_runner.c. */
#include <avr/io.h>
#include <stdio.h>

static int put(char byte, FILE* stream) {
  PORTC = byte;
  return 0;
}

static int get(FILE* stream) {
  return PORTA;
}

static FILE ports = FDEV_SETUP_STREAM(put, get, _FDEV_SETUP_RW);

__attribute__((constructor)) static void attach(void) {
  stdin = stdout = stderr = &ports;
}
