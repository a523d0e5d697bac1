"""The far end of a serial line, whose framing, escapes and CRC are all PyPI's tinyos3.

Usage: serial_peer.py DEVICE. It prints "ready", waits for one packet, prints and acks it, sends its payload back
reversed as AM type 0x89, and prints whether that was acked. tinyos3 itself prints a warning for a wrong CRC.
"""

import importlib
import sys
from typing import Any

# tinyos3 has no type hints.
tos: Any = importlib.import_module("tinyos3.tos")

PATIENCE_SECONDS = 30


def acknowledge(line: Any, framer: Any, seqno: int) -> None:
    """tinyos3 plays only the host, which never acks, so the ack is put together from its parts."""
    body = [tos.SERIAL_PROTO_ACK, seqno]
    body += framer._crc16(0, body).to_bytes(2, "little")
    line.putBytes([tos.HDLC_FLAG_BYTE, *framer._escape(body), tos.HDLC_FLAG_BYTE])


def main(device: str) -> None:
    line = tos.Serial(device, 115200, readTimeout=PATIENCE_SECONDS, ackTimeout=PATIENCE_SECONDS)
    framer = tos.HDLC(line)
    print("ready", flush=True)

    frame = tos.DataFrame(framer.read())
    message = tos.ActiveMessage(list(frame.data))
    print(
        f"protocol {frame.protocol:#x} dest {message.destination} group {message.group} type {message.type}",
        bytes(message.data).hex(),
        flush=True,
    )
    acknowledge(line, framer, frame.seqno)

    reply = tos.Packet([("data", "blob", None)], message.data[::-1])
    print("acked", tos.SimpleAM(line).write(reply, 0x89, timeout=PATIENCE_SECONDS), flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
