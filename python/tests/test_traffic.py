"""`decode`, `listen`, `send` and `MoteIF`."""

import binascii
import doctest
import io
import json
import os
import queue
import signal
import socket
import subprocess
import threading
import tty

import mdwarf
import pytest
from conftest import APPS, MDWARF, ROOT
from tinyos.message import Message, MoteIF

HEADER = APPS / "Node/Node.h"
ORDER = bytes.fromhex("00 ffff 0003 0b 22 09 01 0102 6869000000000000")
CAPTURES = sorted(ROOT.glob("tests/fixtures/captures/*/*.bin")) + sorted(ROOT.glob("tests/fixtures/*/*.pcap"))
assert {path.suffix for path in CAPTURES} == {".bin", ".pcap"}
ONLY_ACKS = ROOT / "tests/fixtures/captures/uart/edge.mote.bin"
CAPTURES.remove(ONLY_ACKS)


@pytest.mark.filterwarnings("ignore::mdwarf.DamageWarning")
@pytest.mark.parametrize("capture", CAPTURES, ids=lambda path: path.name)
def test_decode_yields_what_the_command_prints(capture):
    printed = subprocess.check_output([MDWARF, "decode", capture, "--format", "json"]).splitlines()
    assert len(printed) > 0 and list(mdwarf.decode(capture)) == [json.loads(line) for line in printed]


def test_decode_refuses_what_the_command_refuses():
    with pytest.raises(mdwarf.InputError, match="only acks") as refusal:
        list(mdwarf.decode(ONLY_ACKS))
    command = subprocess.run([MDWARF, "decode", ONLY_ACKS], capture_output=True, text=True)
    assert (command.returncode, command.stderr) == (1, f"error: {refusal.value}\n")


def test_the_example_in_the_packages_docstring_holds():
    assert doctest.testmod(mdwarf) == (0, 2)


def test_decode_names_fields_by_a_header_or_a_binding():
    dump = ORDER.hex(" ").encode() + b"\n"
    (packet,) = mdwarf.decode(io.BytesIO(dump), schema=HEADER)
    assert (packet["src"], packet["message"], packet["fields"]["number"]) == (3, "order_msg", 258)
    (other,) = mdwarf.decode(dump.replace(b"09", b"0a"), schema=mdwarf.Schema(HEADER, bind={10: "order_msg_t"}))
    assert other["fields"] == packet["fields"]


def test_damage_is_a_warning_and_bad_input_an_error(folder):
    good = serial_frame(b"\x45" + ORDER)
    with pytest.warns(mdwarf.DamageWarning, match="CRC"):
        assert len(list(mdwarf.decode(good + good.replace(b"hi", b"ho") + good))) == 2
    with pytest.raises(mdwarf.InputError, match="no packets"):
        list(mdwarf.decode(b"Dear reader,\n"))
    with pytest.raises(FileNotFoundError):
        mdwarf.decode(folder.path / "gone")
    with pytest.raises(mdwarf.InputError, match="Bad.h:1"):
        mdwarf.decode(b"", schema=folder.write("Bad.h", "nx_struct bad { nx_mystery_t x; };"))
    with pytest.raises(mdwarf.InputError, match="input_format is one of"):
        list(mdwarf.decode(b"", input_format="mp3"))
    with pytest.raises(TypeError, match="'rb'"):
        mdwarf.decode(io.StringIO())


def serial_frame(body):
    body += binascii.crc_hqx(body, 0).to_bytes(2, "little")
    return b"\x7e" + body.replace(b"\x7d", b"\x7d\x5d").replace(b"\x7e", b"\x7d\x5e") + b"\x7e"


class Forwarder:
    """Serves one client."""

    def __init__(self):
        self.server = socket.create_server(("127.0.0.1", 0))
        self.source = f"sf@127.0.0.1:{self.server.getsockname()[1]}"
        self.greeting = threading.Thread(target=self._greet, daemon=True)
        self.greeting.start()

    def _greet(self):
        self.client = self.server.accept()[0]
        self.client.settimeout(60)
        self.client.sendall(b"U ")
        self.reader = self.client.makefile("rb")
        assert self.reader.read(2) == b"U "

    def write(self, packet):
        self.greeting.join()
        self.client.sendall(bytes([len(packet)]) + packet)

    def read(self):
        self.greeting.join()
        return self.reader.read(self.reader.read(1)[0])

    def close(self):
        self.client.shutdown(socket.SHUT_RDWR)


class SerialMote:
    """On a pseudo-terminal. It acks what it reads."""

    def __init__(self):
        self.port, self.device = os.openpty()
        tty.setraw(self.device)
        self.source = f"serial@{os.ttyname(self.device)}:115200"
        self.packets = queue.Queue()
        threading.Thread(target=self._ack_one, daemon=True).start()

    def _ack_one(self):
        frame = b""
        while frame.count(b"\x7e") < 2:
            frame += os.read(self.port, 1)
        body = frame.strip(b"\x7e").replace(b"\x7d\x5e", b"\x7e").replace(b"\x7d\x5d", b"\x7d")
        os.write(self.port, serial_frame(b"\x43" + body[1:2]))
        self.packets.put(body[2:-2])

    def write(self, packet):
        os.write(self.port, serial_frame(b"\x45" + packet))

    def read(self):
        return self.packets.get(timeout=60)


@pytest.fixture(params=[Forwarder, SerialMote])
def peer(request):
    return request.param()


def test_listen_yields_packets_with_their_time(peer):
    packets = mdwarf.listen(peer.source, schema=HEADER, count=2)
    for _ in range(3):
        peer.write(ORDER)
    assert [(packet["fields"]["number"], packet["time"] > 1e9) for packet in packets] == [(258, True)] * 2


def test_listen_ends_with_its_duration_or_its_source():
    assert list(mdwarf.listen(Forwarder().source, duration=0.05)) == []
    forwarder = Forwarder()
    packets = mdwarf.listen(forwarder.source, reconnect=False)
    forwarder.write(ORDER)
    forwarder.close()
    assert len(list(packets)) == 1


def test_send_composes_fields(peer):
    mdwarf.send(peer.source, schema=HEADER, src=3, fields={"verb": 1, "number": 258, "text": b"hi"})
    assert peer.read() == ORDER


def test_send_takes_its_source_by_name_as_listen_does(monkeypatch):
    monkeypatch.setenv("MOTECOM", "serial@/dev/absent:115200")
    forwarder = Forwarder()
    mdwarf.send(source=forwarder.source, src=3, type=9, payload=ORDER[8:])
    assert forwarder.read() == ORDER


def test_what_cannot_be_sent_raises():
    forwarder = Forwarder()
    with mdwarf.Connection(forwarder.source) as connection:
        for keys in {"type": 9}, {"type": 300, "payload": b""}, {"type": 9, "payload": bytes(29)}, {"dset": 1}:
            with pytest.raises(mdwarf.InputError):
                connection.send(**keys)
        connection.send({"type": 9, "payload": b"\1"}, dest=2)
    assert forwarder.read() == bytes.fromhex("00 0002 0000 01 22 09 01")
    with pytest.raises(mdwarf.LinkError, match="closed"):
        connection.receive()
    with pytest.raises(mdwarf.LinkError, match="no such device"):
        mdwarf.listen("serial@/dev/absent:115200")
    with pytest.raises(MoteIF.MoteIFException):
        MoteIF.MoteIF().addSource("pigeon@loft")


class Order(Message.Message):
    @classmethod
    def get_amType(cls):
        return 9


def test_moteif_hands_each_type_to_its_listener_and_sends(peer, capfd):
    heard = queue.Queue()

    class Listener:
        def receive(self, source, message):
            heard.put((source, message.getAddr(), message.getGid(), message.dataGet()))
            raise RuntimeError("a fault of the listener's")

    interface = MoteIF.MoteIF()
    interface.addListener(Listener(), Order)
    source = interface.addSource(peer.source)
    try:
        for packet in ORDER.replace(b"\x09", b"\x0a"), ORDER, ORDER:
            peer.write(packet)
        assert [heard.get(timeout=60) for _ in range(2)] == [(source, 3, 0x22, ORDER[8:])] * 2
        interface.sendMsg(source, 5, 9, 0x22, Order(b"ab"))
        assert peer.read() == bytes.fromhex("00 0005 0000 02 22 09 6162")
    finally:
        interface.finishAll()
    assert heard.empty() and "a fault of the listener's" in capfd.readouterr().err


@pytest.mark.parametrize(
    "ending",
    [
        "try:\n    announce(); time.sleep(600)\nexcept KeyboardInterrupt:\n    sys.exit()",
        "threading.Thread(target=lambda: (threading.main_thread().join(), announce())).start()",
    ],
    ids=["caught", "after the script"],
)
def test_one_ctrl_c_ends_a_program_with_a_moteif(started, ending):
    forwarder = Forwarder()
    process = started(
        "import threading, time\nfrom tinyos.message import MoteIF\n"
        f"MoteIF.MoteIF().addSource({forwarder.source!r})\nannounce = lambda: print('listening', flush=True)\n{ending}"
    )
    assert process.stdout.readline() == "listening\n"
    process.send_signal(signal.SIGINT)
    assert (process.wait(30), process.stderr.read()) == (0, "")


def test_so_does_one_that_the_main_thread_sleeps_through(started):
    forwarder = Forwarder()
    process = started(f"""
        import signal, threading
        from tinyos.message import MoteIF
        def interrupt():
            threading.main_thread().join()
            signal.pthread_kill(threading.get_ident(), signal.SIGINT)
        MoteIF.MoteIF().addSource({forwarder.source!r})
        threading.Thread(target=interrupt).start()
    """)
    assert (process.wait(30), process.stderr.read()) == (0, "")
