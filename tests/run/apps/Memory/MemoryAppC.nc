#include "Memory.h"

configuration MemoryAppC {}
implementation {
  components MemoryP, MainC, new TimerMilliC();
  MemoryP.Boot -> MainC;
  MemoryP.Timer -> TimerMilliC;
}
