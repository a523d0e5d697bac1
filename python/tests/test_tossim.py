"""TOSSIM's classes."""

import signal
import socket
import time

import mdwarf
import pytest
from conftest import APPS

PAIR = """
        boot(1, 2); r.add(1, 2, -50); r.add(2, 1, -50)
        t.addChannel("Out", sys.stdout); t.addChannel("Sent", sys.stdout)
"""
HEARD, SENT, ACKED = "DEBUG (2): 1 says 2 ", "DEBUG (1): 0, acked 0", "DEBUG (1): 0, acked 1"


def test_lines_keep_their_order_with_the_scripts_own_and_go_once_to_each_file(folder):
    done = folder.drive("""
        log = open("log", "w")
        t.addChannel("A", sys.stdout); t.addChannel("B", sys.stdout); t.addChannel("B", log)
        boot(1)
        print("before"); log.write("own\\n")
        order(1, PRINT); drain()
        print("%s %s" % (t.removeChannel("B", log), t.removeChannel("C", log)))
        t.removeChannel("A", sys.stdout); t.removeChannel("B", sys.stdout)
        order(1, PRINT); drain()
        print(len(open("log", "rb").read()))
    """)
    log = b"own\nDEBUG (1): both ERROR (1): caf\xc3\xa9 \xff\n"
    assert (folder.path / "log").read_bytes() == log
    assert done.stdout.splitlines() == [
        "before",
        "DEBUG (1): both clear",
        "ERROR (1): café \udcff",
        "DEBUG (1): spaced",
        "bare",
        "True False",
        "bare",
        str(len(log)),
    ]
    assert done.stderr.count('dbg("A, B") does not reach the channel B') == 1


def test_tossims_own_channels_print_or_are_named_as_absent(folder):
    done = folder.drive("""
        for name in "AM", "SimMainP", "CpmModelC":
            t.addChannel(name, sys.stdout)
        boot(1, 2); r.add(1, 2, -50); order(1, SEND, 2); drain()
    """)
    assert "DEBUG (2): Mote 2 signaling boot at time 0:0:0.000000000.\n" in done.stdout
    assert "DEBUG (1): AM: Sending packet (id=9, len=11) to 2\n" in done.stdout
    assert "DEBUG (2): Received active message (0x" in done.stdout
    assert done.stderr.count("the channel CpmModelC are absent") == 1


def test_links_change_in_mid_run_and_even_in_mid_frame(folder):
    script = """
        print("%s %s %s %s" % (r.connected(1, 2), r.connected(1, 3), r.gain(1, 2), r.gain(1, 3)))
        order(1, SEND, 2)
        for _ in range(3):
            t.runNextEvent()
        r.remove(1, 2); drain()
        order(1, SEND, 2); drain()
        r.add(1, 2, -54.3); print(r.gain(1, 2))
        order(1, SEND_ACKED, 2); drain()
    """
    lines = folder.drive(PAIR + script).stdout.splitlines()
    assert lines == ["True False -50.0 1.0", HEARD, SENT, SENT, "-54.3", HEARD, ACKED]


def test_an_ack_over_a_one_way_link_arrives_with_a_warning(folder):
    done = folder.drive(PAIR + "        r.remove(2, 1); order(1, SEND_ACKED, 2); drain()")
    assert done.stdout.splitlines() == [HEARD, ACKED]
    assert "asks node 2 for an ack, which has no link back" in done.stderr


def test_each_node_has_its_own_noise_and_one_without_hears_nothing(folder):
    done = folder.drive("""
        boot(1, 2)
        for _ in range(30):
            t.getNode(3).addNoiseTraceReading(-40)
        t.getNode(3).createNoiseModel()
        for node in 2, 3, 4:
            t.getNode(node).turnOn(); r.add(1, node, -50)
        drain(); t.addChannel("Out", sys.stdout)
        order(1, SEND, 0xFFFF); drain()
        print("%d %d" % (t.getNode(2).generateNoise(500), t.getNode(3).generateNoise(500)))
        order(4, SEND, 1); t.runNextEvent()
    """)
    assert done.stdout.splitlines() == ["DEBUG (2): 1 says 65535 ", "-98 -40"]
    assert "node 4" in done.stderr and "no noise model" in done.stderr


def test_the_mac_sets_how_long_a_frame_takes_and_when_a_mote_gives_up(folder):
    script = """
        m = t.mac()
        print([get() for get in (m.initLow, m.initHigh, m.low, m.high, m.symbolsPerSec, m.bitsPerSymbol,
               m.preambleLength, m.exponentBase, m.maxIterations, m.minFreeSamples, m.rxtxDelay, m.ackTime)])
        m.setInitLow(100); m.setInitHigh(101); m.setLow(0); m.setHigh(1); m.setMinFreeSamples(2)
        m.setSymbolsPerSec(1000); m.setBitsBerSymbol(8); m.setPreambleLength(6); m.setRxtxDelay(5); m.setAckTime(30)
        start = t.time(); order(1, SEND_ACKED, 2); drain()
        print((t.time() - start) // 10**7)
        m.setMaxIterations(3); t.getNode(3).turnOn(); drain()
        order(3, SEND, 1); print(drain())
    """
    defaults, *rest = folder.drive(PAIR + script).stdout.splitlines()
    assert defaults == "[20, 640, 20, 160, 65536, 4, 12, 1, 0, 1, 11, 34]"
    two_backoffs, frame = 200, 6 + (13 + 11) + 30
    assert rest == [HEARD, ACKED, str(two_backoffs + 5 + frame + 5), "DEBUG (3): 5, acked 0", "5"]


def test_a_radio_packet_is_not_copied_and_a_serial_one_is(folder):
    done = folder.drive("""
        boot(1); t.addChannel("Out", sys.stdout)
        for packet in t.newPacket(), t.newSerialPacket():
            order(1, SAY, 1, packet); order(1, SAY, 2, packet); drain()
        packet = t.newPacket(); packet.setSource(7); packet.setType(9); packet.setData("\\0\\0\\3text" + "!" * 30)
        packet.setDestination(1); packet.deliverNow(1); drain()
        packet.setDestination(5); packet.deliverNow(1); drain()
        packet.deliverNow(2); print(t.runNextEvent())
        packet.setData(b"ab\\0c"); print("%d %d %s" % (packet.length(), packet.maxLength(), packet.data()))
    """)
    said = [line.removeprefix("DEBUG (1): ") for line in done.stdout.splitlines()]
    assert said[:4] == ["0 says 2 ", "0 says 2 ", "0 says 1 ", "0 says 2 "]
    assert said[4:] == ["7 says 3 text!!!!", "overheard", "False", "4 28 ab"]
    for warning in "changed after deliver", "cut to TOSH_DATA_LENGTH", "its mote is off":
        assert done.stderr.count(warning) == 1


def test_variables_are_live_and_typed_and_reset_by_a_reboot(folder):
    done = folder.drive("""
        from tinyos.tossim.TossimApp import *
        app = NescApp()
        t = Tossim(app.variables.variables())
        def show(node, *names):
            print([t.getNode(node).getVariable("NodeP." + name).getData() for name in names])
        orders = t.getNode(1).getVariable("NodeP.orders")
        show(9, "table", "half", "pair")
        boot(1, 2); order(1, SAY); order(1, SAY); order(2, SAY); drain()
        print(orders.getData()); show(2, "orders")
        t.getNode(1).turnOff(); print(orders.getData())
        t.getNode(1).turnOn(); print(orders.getData())
        wrong = t.getNode(1).getVariable("NodeP.order").getData()
        print("%s %s %d" % (wrong, wrong < 10, app.enums.AM_ORDER_MSG))
    """)
    expected = ["[[1, -2, 3, -4], 0.5, 'AB']", "2", "[1]", "2", "0", "<no such variable> False 9"]
    lines = done.stdout.splitlines()
    assert [line for line in lines if " variable NodeP$" not in line] == expected
    assert lines.count("Allocated variable NodeP$orders") == 2 and "Could not find variable NodeP$order" in lines
    assert "no variable 'NodeP.order', or never uses it; there is NodeP.orders" in done.stderr


def test_a_variable_in_network_order_is_read_as_tossim_does_with_a_warning(folder):
    done = folder.drive("""
        from tinyos.tossim.TossimApp import *
        t = Tossim(NescApp().variables.variables())
        boot(1); order(1, SAY, 0x0102); drain(); print(hex(t.getNode(1).getVariable("NodeP.lastNumber").getData()))
    """)
    assert done.stdout.endswith("0x201\n") and "NodeP.lastNumber has an nx_ type" in done.stderr


def test_without_the_list_a_variable_is_raw_characters(folder):
    done = folder.drive(
        'boot(1); order(1, SAY); drain(); print(ascii(t.getNode(1).getVariable("NodeP.orders").getData()))'
    )
    assert done.stdout == "Allocated variable NodeP$orders\n'\\x01\\x00'\n"
    assert "NescApp" in done.stderr


def test_the_clock_and_the_motes_state(folder):
    done = folder.drive("""
        m = t.getNode(3); m.bootAtTime(3723 * t.ticksPerSecond() + 45); m.setEuid(8)
        print([m is t.getNode(3), m.id(), m.euid(), m.isOn(), m.bootTime()])
        t.runNextEvent(); print([m.isOn(), t.timeStr(), t.currentNode().id()])
        t.setTime(5); t.setCurrentNode(6); print([t.time(), t.currentNode().id()])
        t.getNode(4).bootAtTime(1); drain(); print([t.getNode(4).isOn(), t.time() // 10**10])
        r.add(1, 2, -3); t.init(); print([m.isOn(), t.time(), r.gain(1, 2), t.runNextEvent()])
    """)
    assert done.stdout.splitlines() == [
        "[True, 3, 8, False, 37230000000045]",
        "[True, '1:2:3.000000004', 3]",
        "[5, 6]",
        "[True, 3723]",
        "[False, 0, -3.0, False]",
    ]
    assert "a time in the past" in done.stderr


def test_a_seed_repeats_a_run_and_without_one_each_differs(folder):
    script = """
        if sys.argv[1:]: t.randomSeed(4)
        boot(1)
        for _ in range(8):
            order(1, SEND, 2); drain(); print(t.time())
    """
    ways = [{}, {}, {"options": ["--seed", "1"]}, {"options": ["--seed", "2"]}, {"arguments": ["own"]}]
    runs = [folder.drive(script, **how).stdout for how in ways]
    assert len(set(runs)) == len(ways)
    assert [folder.drive(script, **how).stdout for how in ways[2:]] == runs[2:]


def test_bad_arguments_raise(folder):
    calls = {
        "TypeError": "Tossim(None); Tossim(['a']); m.bootAtTime(1.5); t.getNode('1'); t.getNode([]); r.add(1, 2, '3');"
        " r.add(1, 2, None); m.addNoiseTraceReading(-9.5); t.addChannel('A', 'log'); t.addChannel(1, sys.stdout);"
        " p.setData(5); p.setType('a'); p.deliver(1, 0.5); m.getVariable(3); Throttle(None); t.randomSeed('a')",
        "ValueError": "t.getNode(-1); t.getNode(65535); t.getNode(10**6); r.add(1, -2, 0); r.add(1, 2, float('nan'));"
        " m.createNoiseModel(); m.bootAtTime(-1); t.addChannel('A', open(__file__)); t.mac().setSymbolsPerSec(0);"
        " p.deliver(70000, 0); SerialForwarder(0, 'nowhere'); m.generateNoise(10**9); t.mac().setHigh(2**31)",
        "OverflowError": "t.getNode(2**70); m.bootAtTime(2**63); p.setType(2**40); t.mac().setLow(-1);"
        " SerialForwarder(70000); p.deliver(1, 2**64); m.addNoiseTraceReading(2**40)",
    }
    script = f"""
        m, p = t.getNode(1), t.newPacket()
        for kind, calls in {calls}.items():
            for call in calls.split(";"):
                try:
                    eval(call.strip())
                    print(call)
                except eval(kind):
                    pass
        print(boot(1))
    """
    assert folder.drive(script).stdout == "4\n"


@pytest.mark.parametrize(("verb", "cause"), [("CRASH", "null or wild pointer"), ("SPIN", "does not return")])
def test_a_motes_failure_is_an_exception_with_its_node_and_time(folder, verb, cause):
    script = f"""
        import mdwarf
        t.getNode(3).bootAtTime(25 * 10**9); drain(); order(3, {verb})
        try:
            drain()
        except mdwarf.MoteError as error:
            print(error.node, round(error.time, 3))
        order(3, SAY); t.runNextEvent()
    """
    done = folder.drive(script, code=1, options=["--mote-timeout", "200ms", "--seed", "5"])
    assert done.stdout.endswith("3 2.5\n")
    assert "MoteError: node 3 failed at 2.500000 s: " in done.stderr and cause in done.stderr
    assert "--seed 5 repeats it" in done.stderr


def test_under_the_sanitizers_the_line_is_named(folder):
    done = folder.drive("boot(3); order(3, CRASH); drain()", code=1, options=["--sanitize"])
    assert "NodeP.nc:" in done.stderr


@pytest.mark.parametrize(
    "stuck",
    [
        "order(1, SPIN); drain()",
        "from tinyos.message import MoteIF; MoteIF.MoteIF(); order(1, SPIN); drain()",
        "while True: t.runNextEvent()",
        "sys.stdin.readline()",
    ],
    ids=lambda it: it[:5],
)
def test_ctrl_c_ends_a_script_wherever_it_is(started, stuck):
    process = started(f"boot(1); print('ready', flush=True)\n{stuck}", options=["--mote-timeout", "1h"])
    assert process.stdout.readline() == "ready\n"
    time.sleep(0.3)
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 130
    assert process.stderr.read().count("KeyboardInterrupt") == 1


def test_a_serial_forwarder_carries_packets_both_ways_on_loopback(started):
    process = started("""
        import os
        forwarder, throttle = SerialForwarder(0), Throttle(t, 10)
        boot(4, 5); throttle.initialize()
        print(forwarder.port, flush=True)
        while not os.path.exists("enough"):
            forwarder.process(); t.runNextEvent(); throttle.checkThrottle()
    """)
    port = int(process.stdout.readline())
    with mdwarf.Connection(f"sf@127.0.0.1:{port}", schema=APPS / "Node/Node.h") as connection:
        for node in 4, 5:
            connection.send(dest=node, fields={"verb": 6, "number": 100})
            assert connection.receive(60)["fields"]["number"] == 100 + node
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.2", port))


def test_as_in_a_build_without_sim_sf_the_serial_line_fails_until_the_script_uses_it(folder):
    done = folder.drive("""
        boot(1); t.addChannel("Serial", sys.stdout)
        order(1, ANSWER); print(drain())
        t.newSerialPacket(); order(1, ANSWER); print(drain())
    """)
    failed, events, sent, more_events = done.stdout.splitlines()
    assert (failed, events, more_events) == ("DEBUG (1): Serial: sending a packet of size 11", "1", "3")
    assert sent.startswith("DEBUG (1): Sending serial message") and "has no SerialForwarder" in done.stderr


def test_a_throttle_holds_the_run_back_to_real_time(folder):
    script = """
        import time
        throttle = Throttle(t, 10); start = time.time(); throttle.initialize()
        t.getNode(1).bootAtTime(3 * 10**9); t.runNextEvent(); throttle.checkThrottle()
        print(time.time() - start >= 0.29)
        throttle.finalize(); throttle.printStatistics()
    """
    waited, pauses, total = folder.drive(script).stdout.splitlines()
    assert waited == "True" and pauses.startswith("Number of throttle events ")
    assert float(total.removeprefix("Total Sim Time: ")) >= 0.29


@pytest.mark.parametrize("work", ["order(1, SAY); drain()", "list(mdwarf.decode(Slow()))"])
def test_a_script_may_end_while_a_daemon_thread_is_called_back(folder, work):
    folder.drive(f"""
        import mdwarf, threading, time
        class Slow:
            def write(self, *_):
                called.set()
                time.sleep(0.001)
                return b"00 FF FF 00 01 00 22 06\\n"
            read = write
        class Lingering:
            def __del__(self, sleep=time.sleep):
                sleep(0.1)
        def work():
            while True: {work}
        called, sys.lingering = threading.Event(), Lingering()
        t.addChannel("Out", Slow()); boot(1)
        threading.Thread(target=work, daemon=True).start()
        called.wait()
    """)


def test_a_fork_runs_its_own_copy_of_the_motes_unless_they_are_sanitized(folder):
    script = """
        import multiprocessing
        def say(number):
            order(1, SAY, number); drain()
        t.addChannel("Out", sys.stdout); boot(1)
        worker = multiprocessing.get_context("fork").Process(target=say, args=[1])
        worker.start(); worker.join()
        say(2)
    """
    assert folder.drive(script).stdout == "DEBUG (1): 0 says 1 \nDEBUG (1): 0 says 2 \n"
    sanitized = folder.drive(script, options=["--sanitize"])
    assert sanitized.stdout == "DEBUG (1): 0 says 2 \n" and "after a fork" in sanitized.stderr
