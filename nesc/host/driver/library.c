/* The driver that is loaded into the simulator. A mote that fails is left by a jump, and never entered again. */
#include "signals.h"

#include <setjmp.h>
#include <signal.h>
#include <sys/mman.h>

#include "arena.h"
#include "driver.h"
#include "records.h"

#define EXPORTED __attribute__((visibility("default")))

extern char __ehdr_start[], __etext[], mote_code_start[], mote_pages_end[];

static sigjmp_buf way_out;
static volatile sig_atomic_t inside;
/* The signal that is to end the mote once the C library has returned to it. */
static volatile sig_atomic_t deferred;

static void protect_code(int rights) {
  mprotect(mote_code_start, mote_pages_end - mote_code_start, rights);
}

/* A local buffer that overflows runs up the stack. This keeps it from the frames that the jump goes back to. */
static __attribute__((noinline)) void handle_below_a_cushion(const uint8_t* input, size_t length) {
  char cushion[1 << 17];
  arena_stack_top = cushion;
  records_handle(input, length);
  __asm__ volatile("" : : "r"(cushion));
}

/* Handles one input, and says where its outputs are. Returns the signal that cut it short, or 0. */
EXPORTED int mdwarf_exchange(const uint8_t* input, size_t length, const uint8_t** output, size_t* output_length) {
  int cut_short_by = sigsetjmp(way_out, 0);
  if (cut_short_by == 0) {
    inside = 1;
    handle_below_a_cushion(input, length);
  }
  inside = 0;
  if (deferred != 0) {
    deferred = 0;
    protect_code(PROT_READ | PROT_EXEC);
  }
  *output = records_output;
  *output_length = records_length;
  return cut_short_by > 0 ? cut_short_by : 0;
}

/*
 * For the simulator's signal handler. It returns if no mote was running; or if it is given the signal's `context`, and
 * that is inside the C library, where a jump might leave a lock held. The mote's next instruction then faults, and
 * that brings the handler back here.
 */
EXPORTED void mdwarf_escape(int number, void* context) {
  char* at = context == NULL ? NULL : instruction_of(context);
  if (!inside)
    return;
  if (at == NULL || (at >= __ehdr_start && at < __etext))
    siglongjmp(way_out, deferred != 0 ? deferred : number);
  deferred = number;
  protect_code(PROT_READ);
}

void host_fail(const char* cause) {
  records_add_failure(cause);
  siglongjmp(way_out, -1);
}
