/* The units of time. They are binary: a second has 1,024 TMilli, 32,768 T32khz and 1,048,576 TMicro. */
#ifndef HOST_TIMER_H
#define HOST_TIMER_H

#define HOST_UNIT(name) \
  typedef struct {      \
    char unused;        \
  } name

HOST_UNIT(TSecond);
HOST_UNIT(TMilli);
HOST_UNIT(T32khz);
HOST_UNIT(TMicro);

#define UQ_TIMER_SECOND "HilTimerSecondC.Timer"
#define UQ_TIMER_MILLI "HilTimerMilliC.Timer"
#define UQ_TIMER_32KHZ "HilTimer32khzC.Timer"
#define UQ_TIMER_MICRO "HilTimerMicroC.Timer"

#endif
