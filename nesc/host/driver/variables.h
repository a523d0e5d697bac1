/* The application's variables. The build puts this, and the list itself, after the C that nesC has written. */
#ifndef HOST_VARIABLES_H
#define HOST_VARIABLES_H

enum { HOST_IS_ARRAY = 1, HOST_IS_BIG_ENDIAN = 2, HOST_IS_GLOBAL = 4 };

struct host_variable {
  const char* name;
  const char* type; /* of a number or of an array's numbers, or else empty */
  char* start;
  unsigned long size;
  unsigned char flags;
};

/* In a section that memory.ld does not gather. */
extern const struct host_variable mote_variables[] __attribute__((section(".data.rel.ro.variables")));
extern const unsigned mote_variable_count;

#endif
