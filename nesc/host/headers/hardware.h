/* The host has no registers or interrupts. What else TinyOS declares here, such as `atomic`'s functions, is in host.h. */
