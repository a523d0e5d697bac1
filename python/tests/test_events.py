"""The same number of events must cover the same time as in TOSSIM.

The figures are those of TOSSIM 2.1.2, for the same applications and scripts.
"""

import pytest

TIMES = """
from TOSSIM import *
import sys
t = Tossim([])
t.getNode(int(sys.argv[1])).bootAtTime(0)
for _ in range(int(sys.argv[2])):
    assert t.runNextEvent()
    print("%d+%d" % divmod(t.time(), t.ticksPerSecond() // 1024))
"""


@pytest.mark.parametrize(
    ("period", "expected"),
    [
        (0, "0+0 230+0 231+0 460+0 486+0 690+0 716+0 920+0"),
        (1, "0+0 0+100 0+200 2+0 2+100 2+200 2+300 2+400 4+0 4+0 4+100 4+200 4+300 4+400 6+0"),
        (100, "0+0 0+100 0+200 100+0 100+100 100+200 100+300 200+0 200+0 200+100 200+200 200+300 230+0 231+0 300+0"),
        (250, "0+0 0+100 0+200 230+0 231+0 250+0 250+100 250+200 250+300 270+0 460+0 480+0 486+0 500+0 500+100"),
    ],
)
def test_a_timer_has_tossims_events_at_tossims_times(folder, period, expected):
    events = expected.split()
    assert folder.run(TIMES, app="Ticks", arguments=[str(period), str(len(events))]).stdout.split() == events


@pytest.mark.parametrize(
    ("period", "milliseconds"),
    [(0, 1150000), (1, 2560), (2, 2926), (3, 4355), (10, 14350), (100, 142900)]
    + [(229, 327241), (230, 460000), (231, 330098), (250, 277770), (256, 284442), (999, 666254)],
)
def test_ten_thousand_events_cover_tossims_time(folder, period, milliseconds):
    last = folder.run(TIMES, app="Ticks", arguments=[str(period), "10000"]).stdout.split()[-1]
    assert int(last.partition("+")[0]) == pytest.approx(milliseconds, rel=0.01)


def test_each_action_costs_what_it_does_in_tossim(folder):
    script = """
        print(t.runNextEvent(), boot(1))
        boot(2, 3, 4)
        order(1, SAY); print(drain())
        order(1, CHAIN, 5); print(drain())
        for node, gain in (2, -50), (3, -110), (4, -50):
            r.add(1, node, gain); r.add(node, 1, gain)
        t.getNode(4).turnOff()
        order(1, SEND, 0xFFFF); print(drain())
        order(1, SEND_ACKED, 2); print(drain())
    """
    # A boot and two starts; an injection; that and 5 tasks; that and a frame to 3 nodes; that and an ack.
    assert folder.drive(script, options=["--python", "3"]).stdout.split() == ["False", "4", "1", "7", "7", "8"]


def test_the_last_events_of_a_mote_that_is_off_are_false_and_move_the_clock(folder):
    script = """
        from TOSSIM import *
        t = Tossim([])
        t.getNode(0).turnOn()
        t.getNode(0).turnOff()
        for _ in range(3):
            print(f"{t.runNextEvent()} {t.timeStr()}")
    """
    lines = folder.run(script, app="Ticks").stdout.splitlines()
    assert lines == ["False 0:0:0.224609375", "False 0:0:0.225585937", "False 0:0:0.225585937"]


def test_motes_that_boot_together_all_boot_before_any_radio_starts(folder):
    lines = folder.drive('t.addChannel("Boot", sys.stdout); boot(1, 2)').stdout.splitlines()
    assert lines == ["DEBUG (1): booted", "DEBUG (2): booted", "DEBUG (1): radio on", "DEBUG (2): radio on"]
