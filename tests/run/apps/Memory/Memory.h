#ifndef MEMORY_H
#define MEMORY_H

int total;
/* No mote changes these. */
int* toTotal = &total;
const int STEPS[] = {1, 2};

#ifdef UNUSUAL
int oldStyle(total) int total; { return total; }
#else
int oldStyle(int total) { return total; }
#endif

#endif
