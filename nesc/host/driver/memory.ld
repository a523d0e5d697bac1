/*
 * Gathers every variable of the mote, and none of the driver's, so that one copy of the code can serve many motes.
 * Constants that hold pointers count as variables, since each mote may need its own. copying.c protects the pages on
 * either side.
 */
SECTIONS {
  .mote : ALIGN(65536) {
    HIDDEN(mote_fence_before = .);
    . += 65536;
    HIDDEN(mote_memory_start = .);
    *mote.o(.data .data.rel .data.rel.local .bss COMMON)
    *mote.o(.data.rel.ro .data.rel.ro.local)
    . = ALIGN(64);
    HIDDEN(mote_memory_end = .);
    . = ALIGN(65536);
    HIDDEN(mote_fence_after = .);
    . += 65536;
  }
} INSERT AFTER .data;

/*
 * And its code, on pages of its own, so that library.c can stop it and the fuzzer can tell its frames from the driver's.
 * What writes bit fields is first.
 */
SECTIONS {
  .mote_code : ALIGN(65536) {
    HIDDEN(mote_code_start = .);
    *mote.o(.text.__nesc_bf*encode*)
    HIDDEN(mote_bit_writers_end = .);
    *mote.o(.text .text.*)
    HIDDEN(mote_code_end = .);
    . = ALIGN(65536);
    HIDDEN(mote_pages_end = .);
  }
} INSERT BEFORE .text;
