/*
 * Runs the mote, built for an ATmega1281, in simavr: the tests' proof that it is right where int has 16 bits.
 * That is the MicaZ's core with twice the RAM, which the simulator's buffers of 114 bytes need.
 * The firmware is this program's own path plus ".elf". Its stdin and stdout are the two ports of avr_stdio.c.
 */
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>
#include <simavr/sim_io.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { PORTC = 0x28, PORTA = 0x22 };

static FILE* answers;

static uint8_t read_port(avr_t* avr, avr_io_addr_t address, void* unused) {
  int byte = getchar();
  if (byte == EOF)
    exit(0);
  return byte;
}

static void write_port(avr_t* avr, avr_io_addr_t address, uint8_t byte, void* unused) {
  fputc(byte, answers);
  if (byte == '\n')
    fflush(answers);
}

int main(int argc, char** argv) {
  static elf_firmware_t firmware;
  char path[4096];
  avr_t* avr = avr_make_mcu_by_name("atmega1281");

  /* simavr chatters on stdout. */
  answers = fdopen(dup(STDOUT_FILENO), "w");
  snprintf(path, sizeof path, "%s.elf", argv[0]);
  if (!avr || !answers || !freopen("/dev/null", "w", stdout) || elf_read_firmware(path, &firmware) != 0)
    return 1;
  avr_init(avr);
  avr_load_firmware(avr, &firmware);
  avr->io[AVR_DATA_TO_IO(PORTA)].r.c = read_port;
  avr->io[AVR_DATA_TO_IO(PORTC)].w.c = write_port;

  for (;;) {
    int state = avr_run(avr);
    if (state == cpu_Done || state == cpu_Crashed)
      return 1;
  }
}
