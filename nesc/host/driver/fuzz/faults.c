#include "../signals.h"

#include "faults.h"

#include <execinfo.h>
#include <fcntl.h>
#include <sanitizer/asan_interface.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "../driver.h"
#include "trail.h"

extern char mote_code_start[], mote_code_end[];

void __ubsan_get_current_report_data(const char** kind, const char** message, const char** file, unsigned* line,
                                     unsigned* column, char** address);

sigjmp_buf faults_way_out;
int faults_pending;

static void (*listener)(const fault_t*);
static volatile sig_atomic_t is_armed;
static void* interrupted_at;

const char* __asan_default_options(void) {
  return "halt_on_error=0:suppress_equal_pcs=0:symbolize=0:detect_leaks=0:detect_stack_use_after_return=1:"
         "handle_segv=0:handle_sigbus=0:handle_sigfpe=0:use_sigaltstack=0:quarantine_size_mb=16";
}

int faults_arm(void) {
  faults_pending = 0;
  interrupted_at = NULL;
  return is_armed = 1;
}

void faults_finish(void) {
  is_armed = faults_pending = 0;
}

void faults_end_history(void) {
  siglongjmp(faults_way_out, 1);
}

/* Only the mote's own frames, so that a place has the same trace however the fault was noticed. Each address is past
 * the start of its instruction, as a return address is. */
static void trace_stack(fault_t* fault) {
  void* frames[64];
  int index, depth = backtrace(frames, 64);
  for (index = 0; index < depth && fault->depth < LONGEST_TRACE; index++)
    if ((char*)frames[index] >= mote_code_start && (char*)frames[index] < mote_code_end)
      fault->trace[fault->depth++] = (char*)frames[index] + (frames[index] == interrupted_at);
}

/* After the first fault, what else the mote does wrong means nothing. */
static void report(fault_t* fault, const char* cause) {
  if (faults_pending)
    return;
  faults_pending = fault->trace_kind != TRACE_OVERFLOW;
  snprintf(fault->cause, sizeof fault->cause, "%s", cause);
  if (fault->trace_kind == TRACE_RETURN)
    fault->depth = trail_copy(fault->trace, LONGEST_TRACE);
  else if (fault->depth == 0)
    trace_stack(fault);
  listener(fault);
}

void faults_raise(fault_kind_t kind, const void* subject, const char* cause) {
  report(&(fault_t){.kind = kind, .subject = subject}, cause);
  faults_end_history();
}

void faults_raise_at_return(const char* cause) {
  report(&(fault_t){.kind = FAULT_CONTRACT, .trace_kind = TRACE_RETURN}, cause);
  faults_end_history();
}

void host_fail(const char* cause) {
  faults_raise(FAULT_ABORT, NULL, cause);
}

void __ubsan_on_report(void) {
  fault_t fault = {.kind = FAULT_UNDEFINED};
  const char *kind, *message, *file;
  char* address;
  __ubsan_get_current_report_data(&kind, &message, &file, &fault.line, &fault.column, &address);
  if (strcmp(kind, "signed-integer-overflow") == 0)
    fault.trace_kind = TRACE_OVERFLOW;
  else if (strcmp(kind, "out-of-bounds-index") == 0)
    fault.kind = FAULT_MEMORY;
  report(&fault, message);
}

/* What the sanitizer finds inside the C library, as in sprintf. */
static void on_address_report(const char* text) {
  const char* cause = __asan_get_report_access_type() ? "the C library writes" : "the C library reads";
  if (is_armed)
    report(&(fault_t){.kind = FAULT_MEMORY, .subject = __asan_get_report_address()}, cause);
}

static void on_signal(int number, siginfo_t* details, void* context) {
  fault_t fault = {.kind = number == SIGABRT ? FAULT_ABORT : number == SIGFPE ? FAULT_UNDEFINED : FAULT_MEMORY};
  const char* cause = "it uses a wild pointer";
  int is_from_outside = details->si_code <= 0 && details->si_pid != getpid();
  if (!is_armed || is_from_outside) {
    signal(number, SIG_DFL);
    raise(number);
  }
  if (number == SIGABRT)
    cause = "it aborts, as when an assertion fails";
  else if (number == SIGFPE)
    cause = "a division by zero, or one that overflows";
  else if (number == SIGSEGV && details->si_code != SI_KERNEL && (uintptr_t)details->si_addr < 65536)
    cause = "it uses a null pointer";
  interrupted_at = instruction_of(context);
  /* After a call through a bad pointer there is no stack to follow. */
  if (number == SIGSEGV && details->si_addr == interrupted_at)
    fault.depth = trail_copy(fault.trace, LONGEST_TRACE);
  report(&fault, cause);
  faults_end_history();
}

void faults_install(void (*on_fault)(const fault_t*)) {
  static const int SIGNALS[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
  static char stack[1 << 18];
  struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER};
  size_t index;
  void* frame;

  listener = on_fault;
  sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
  for (index = 0; index < sizeof SIGNALS / sizeof *SIGNALS; index++)
    sigaction(SIGNALS[index], &action, NULL);
  __sanitizer_set_report_fd((void*)(intptr_t)open("/dev/null", O_WRONLY));
  __asan_set_error_report_callback(on_address_report);
  /* Its first call loads a library. */
  backtrace(&frame, 1);
}
