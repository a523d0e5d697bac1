"""`mdwarf schema --python`, on `tinyos.message.Message`."""

import random
import subprocess

import mdwarf
import pytest
from conftest import MDWARF
from tinyos.message.Message import Message, MessageException

HEADER = """
enum { AM_ALL = 7 };
typedef nx_struct link { nx_uint8_t id; nx_int16_t heard[2]; } link_t;
typedef nx_struct all {
  nx_int8_t small;
  nxle_uint32_t little;
  nx_int64_t large;
  nx_uint8_t top : 3;
  nx_int8_t middle : 5;
  nxle_uint16_t low : 4;
  nxle_uint16_t high : 12;
  nx_float ratio;
  nx_uint8_t name[4];
  link_t links[2];
  nx_uint16_t rest[0];
} all_t;
nx_struct clash { nx_struct link a; nx_uint8_t a_id; };
"""


@pytest.fixture
def header(folder):
    return folder.write("All.h", HEADER)


def schema(header, *options):
    return subprocess.run([MDWARF, "schema", header, *options], capture_output=True, text=True)


@pytest.fixture
def All(header):
    module = {}
    exec(schema(header, "--python", "all_t", "--class", "All").stdout, module)
    return module["All"]


def test_every_field_reads_and_writes_as_the_decoder_has_it(header, All):
    draw = random.Random(1)
    for _ in range(50):
        payload = draw.randbytes(16) + b"\0\0\xc0\x3f" + draw.randbytes(18)
        (packet,) = mdwarf.decode((b"\0\xff\xff\0\1\x26\x22\7" + payload).hex(" ").encode() + b"\n", schema=header)
        expected = packet["fields"]
        links = expected.pop("links")
        expected.update(links_id=[link["id"] for link in links], links_heard=[link["heard"] for link in links])

        read, written = All(payload, data_length=len(payload)), All(data_length=len(payload))
        for name, value in expected.items():
            assert getattr(read, f"get_{name}")() == value, name
            getattr(written, f"set_{name}")(value)
        assert written.data == payload


def test_the_class_knows_its_layout(All):
    message = All()
    assert (All.get_amType(), message.amType(), message.dataLength()) == (7, 7, 34)
    assert (message.offset_little(), message.size_little(), message.sizeBits_top()) == (1, 4, 3)
    assert (message.offset_links_heard(1, 1), message.numElements_links_heard(1), message.totalSize_name()) == (
        32,
        2,
        4,
    )
    assert (message.isSigned_small(), message.isSigned_top(), message.isArray_name()) == (True, False, True)
    message.setString_name("abc")
    message.set_small(-1)
    assert message.getString_name() == "abc"
    assert str(message).startswith("Message <All> \n  [small=0x-1]\n")
    assert "  [name=0x61 0x62 0x63 0x0 ]\n" in str(message)
    assert str(All(b"\1", data_length=1)) == "Message <All> \n  [small=0x1]\n"


def test_what_does_not_fit_raises_and_changes_no_other_field(All):
    message = All()
    for call in (lambda: message.set_top(8), lambda: message.set_small(128), lambda: message.setElement_rest(0, 1)):
        with pytest.raises(MessageException):
            call()
    with pytest.raises(IndexError):
        message.setElement_name(4, 1)
    assert message.data == bytes(34)


def test_a_message_keeps_the_bytes_that_it_is_given():
    assert Message("\xff\1", data_length=3).data == b"\xff\1\0"


@pytest.mark.parametrize(
    ("options", "cause"),
    [(["nothing"], "nothing"), (["all", "--class", "a b"], "name of a Python class"), (["clash"], "a.id and a_id")],
)
def test_a_class_that_cannot_be_is_refused(header, options, cause):
    done = schema(header, "--python", *options)
    assert (done.returncode, done.stdout) == (2, "") and cause in done.stderr


def test_nothing_is_said_of_the_headers_other_structs(folder):
    header = folder.write("Two.h", HEADER + "struct padded { uint8_t a; uint32_t b; };")
    assert "padded is left out" in schema(header).stderr
    assert schema(header, "--python", "all").stderr == ""
