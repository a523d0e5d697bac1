/* What TinyOS declares here is in host.h, which every file sees. */
