/*
 * The driver for --sanitize, since the sanitizers need a process of their own. On the socket that is its stdin, each
 * input and each batch of outputs comes after its length in four bytes.
 * The simulator ends a mote that is overdue with SIGABRT.
 */
#include <fcntl.h>
#include <sanitizer/common_interface_defs.h>
#include <signal.h>
#include <stdio.h>
#include <sys/time.h>
#include <unistd.h>

#include "driver.h"
#include "records.h"

static FILE *from_simulator, *to_simulator;
static pid_t simulator;

const char* __asan_default_options(void) {
  return "detect_leaks=0:handle_abort=1:handle_sigill=1:color=never";
}

/* By aborting, it ends through the address sanitizer, which gives the stack and calls `answer_last`. */
const char* __ubsan_default_options(void) {
  return "abort_on_error=1:color=never";
}

static void answer(void) {
  uint32_t length = records_length;
  fwrite(&length, sizeof length, 1, to_simulator);
  fwrite(records_output, 1, length, to_simulator);
  fflush(to_simulator);
}

/* With no cause: that is in the sanitizer's report, on stderr. */
static void answer_last(void) {
  records_add_failure("");
  answer();
}

void host_fail(const char* cause) {
  __sanitizer_print_stack_trace();
  records_add_failure(cause);
  answer();
  _exit(1);
}

/* A mote that spins must not outlive a simulator that is killed. */
static void end_if_orphaned(int number) {
  if (getppid() != simulator)
    _exit(1);
}

int main(void) {
  static uint8_t input[8192];
  struct itimerval each_second = {{1, 0}, {1, 0}};
  uint32_t length;

  from_simulator = fdopen(dup(STDIN_FILENO), "r");
  to_simulator = fdopen(dup(STDIN_FILENO), "w");
  if (from_simulator == NULL || to_simulator == NULL || dup2(open("/dev/null", O_RDONLY), STDIN_FILENO) < 0)
    return 2;
  simulator = getppid();
  __sanitizer_set_death_callback(answer_last);
  signal(SIGVTALRM, end_if_orphaned);
  setitimer(ITIMER_VIRTUAL, &each_second, NULL);

  while (fread(&length, sizeof length, 1, from_simulator) == 1 && length <= sizeof input &&
         fread(input, length, 1, from_simulator) == 1) {
    records_handle(input, length);
    answer();
  }
  return 0;
}
