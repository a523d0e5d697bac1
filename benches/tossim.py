"""What a TOSSIM script pays for an idle event, and for 1,000 nodes' noise. It fails if either misses its target.

Run it with a Python that has an optimized build of the package, and with MDWARF_REFERENCE set.
"""

from __future__ import annotations

import itertools
import os
import pathlib
import resource
import sys
import time
from collections.abc import Callable

import TOSSIM
from mdwarf import _native
from TOSSIM import session

ROOT = pathlib.Path(__file__).parent.parent
CALLS, ROUNDS = 2_000_000, 7
MAX_RATIO, MAX_MIB = 2.0, 300
NODES = 1000


def nanoseconds(call: Callable[[], object]) -> float:
    start = time.process_time_ns()
    for _ in itertools.repeat(None, CALLS):
        call()
    return (time.process_time_ns() - start) / CALLS


def idle_events(tossim: TOSSIM.Tossim, nodes: int) -> bool:
    tossim.init()
    for node in range(nodes):
        tossim.getNode(node).bootAtTime(node * 2_345_678)
    calls = tossim.runNextEvent, session.current().network.do_nothing
    event, empty = map(min, zip(*(map(nanoseconds, calls) for _ in range(ROUNDS))))
    print(f"{nodes:5} idle motes: an event {event:.1f} ns, an empty call {empty:.1f} ns, ratio {event / empty:.2f}")
    return bool(event <= MAX_RATIO * empty)


def noise(tossim: TOSSIM.Tossim) -> bool:
    trace = pathlib.Path(os.environ["MDWARF_REFERENCE"], "tossim/noise/meyer-heavy.txt")
    tossim.init()
    start = time.process_time()
    for reading in map(int, trace.read_text().split()):
        for node in range(NODES):
            tossim.getNode(node).addNoiseTraceReading(reading)
    for node in range(NODES):
        tossim.getNode(node).createNoiseModel()
        tossim.getNode(node).turnOn()
    mib = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{NODES:5} motes with all of meyer-heavy: {mib:.0f} MiB at most, {time.process_time() - start:.1f} s")
    return mib <= MAX_MIB


def main() -> None:
    # With this, no node's timer is ever started.
    program = _native.Program(str(ROOT / "python/tests/apps/Ticks"), [], [("IDLE", "1")], False)
    session.prepare(session.Settings(program, seed=1))
    tossim = TOSSIM.Tossim([])
    met = [*(idle_events(tossim, nodes) for nodes in (2, 20, NODES)), noise(tossim)]
    sys.exit(None if all(met) else "a target is missed")


if __name__ == "__main__":
    main()
