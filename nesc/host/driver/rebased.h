/*
 * How a mote's code reaches its own variables. src/toolchain/rebase.rs puts one of the last two macros around each
 * use of one, and rebasing.c sets the offsets. They are constant for as long as a mote runs.
 */
#pragma GCC visibility push(hidden)
extern const long host_own_offset, host_global_offset;
extern char mote_memory_start[], mote_memory_end[];
#pragma GCC visibility pop

/* A constant is in the mote's memory only if it holds a pointer, which may be to a variable. */
#define HOST_IS_READ_ONLY(variable)                                                      \
  (__builtin_types_compatible_p(__typeof__(variable)*, const __typeof__(variable)*) &&   \
   (unsigned long)&variable - (unsigned long)mote_memory_start >= (unsigned long)(mote_memory_end - mote_memory_start))

#define HOST_REBASED(variable, offset) \
  (*(__typeof__(variable)*)((unsigned long)&variable + (HOST_IS_READ_ONLY(variable) ? 0 : offset)))

#define HOST_OWN(variable) HOST_REBASED(variable, host_own_offset)
/* For one outside modules, which all motes may share. */
#define HOST_GLOBAL(variable) HOST_REBASED(variable, host_global_offset)
