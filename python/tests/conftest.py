"""The tests run against the installed package, which `scripts/test` builds."""

import os
import pathlib
import shutil
import signal
import subprocess
import sys
import textwrap

import pytest

TESTS = pathlib.Path(__file__).parent
ROOT = TESTS.parent.parent
APPS = TESTS / "apps"
MDWARF = str(pathlib.Path(sys.executable).with_name("mdwarf"))

os.environ.setdefault("MDWARF_CACHE", str(ROOT / "target"))
for name in ("MOTECOM", "PYTHONPATH", "PYTHONUNBUFFERED", "TOSDIR", "TOSROOT", "TINYOS_ROOT_DIR", "TINYOS_OS_DIR"):
    os.environ.pop(name, None)

# A shell's background job ignores Ctrl-C, and the scripts that are started here would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

# What most scripts here start with. It is Python 2 and 3 alike.
PRELUDE = """\
import sys
from TOSSIM import *
from OrderMsg import OrderMsg
SAY, SEND, SEND_ACKED, CRASH, SPIN, CHAIN, ANSWER, PRINT = range(8)
t = Tossim([])
r = t.radio()
def drain():
    count = 0
    while t.runNextEvent():
        count += 1
    return count
def boot(*nodes):
    for node in nodes:
        for _ in range(30):
            t.getNode(node).addNoiseTraceReading(-98)
        t.getNode(node).createNoiseModel()
        t.getNode(node).bootAtTime(t.time())
    return drain()
def order(node, verb, number=0, packet=None):
    message = OrderMsg()
    message.set_verb(verb)
    message.set_number(number)
    packet = packet or t.newPacket()
    packet.setType(message.get_amType())
    packet.setDestination(node)
    packet.setData(message.data)
    packet.deliver(node, t.time() + 3)
"""


class Folder:
    """A user's folder, with scripts in it."""

    def __init__(self, path):
        self.path = path

    def write(self, name, text):
        path = self.path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else textwrap.dedent(text).lstrip("\n").encode())
        return path

    def copy_app(self, name):
        shutil.copytree(APPS / name, self.path, dirs_exist_ok=True)

    def command(self, script, options=(), arguments=(), app="Node"):
        self.write("run.py", script)
        return [MDWARF, "-q", "tossim", *(["--app", str(APPS / app)] if app else []), *options, "run.py", *arguments]

    def run(self, script, code=0, **how):
        """Runs `script` as it is."""
        command = self.command(script, **how)
        done = subprocess.run(command, cwd=self.path, capture_output=True, stdin=subprocess.DEVNULL, timeout=300)
        done.stdout, done.stderr = (it.decode(errors="surrogateescape") for it in (done.stdout, done.stderr))
        assert done.returncode == code, done.stderr
        return done

    def drive(self, script, **how):
        """Runs `script` after the prelude."""
        return self.run(PRELUDE + textwrap.dedent(script), **how)

    def start(self, script, **how):
        command = self.command(PRELUDE + textwrap.dedent(script), **how)
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        return subprocess.Popen(command, cwd=self.path, text=True, **pipes)


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)


@pytest.fixture
def started(folder):
    """Starts scripts, and ends any that is still running when the test is over."""
    processes = []

    def start(script, **how):
        processes.append(folder.start(script, **how))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.communicate()
