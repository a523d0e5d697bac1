"""A TOSSIM script: two motes in range of each other, for 100 events. Run it here with `mdwarf tossim run.py`."""

import sys

from TOSSIM import Tossim

tossim = Tossim([])
tossim.addChannel("Counter", sys.stdout)
for node, other in (1, 2), (2, 1):
    tossim.radio().add(node, other, -50.0)
    mote = tossim.getNode(node)
    for _ in range(100):
        mote.addNoiseTraceReading(-98)
    mote.createNoiseModel()
    mote.bootAtTime(node * tossim.ticksPerSecond() // 10)

for _ in range(100):
    tossim.runNextEvent()
print("The time is " + tossim.timeStr())
