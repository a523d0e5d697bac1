//! What users bring to a packet tool, and the answer that each needs.

use mdwarf::capture::WriteFormat;
use serde_json::json;

use crate::support::*;

/// The runs on `hex` as pasted text, and as the bytes that it stands for.
fn as_text_and_bytes(hex: &str, args: &[&str]) -> [Run; 2] {
    [decode(args, hex), decode(args, from_hex(hex))]
}

#[test]
fn a_frame_in_hex_is_not_a_listen_line() {
    let frame = "7E 45 00 FF FF 00 00 08 00 89 00 09 00 00 00 00 00 00 81 91 7E";
    for run in as_text_and_bytes(frame, &["--format", "json"]) {
        let expected = json!({"dest": 0xFFFF, "src": 0, "group": 0, "type": 0x89, "payload": "0009000000000000"});
        assert_eq!((run.code, run.json(), &*run.stderr), (0, vec![expected], ""));
    }
}

#[test]
fn a_listen_line() {
    let run = decode(&[], "00 FF FF 00 00 01 00 09 05");
    assert_eq!((run.code, &*run.stdout, &*run.stderr), (0, "0 -> 0xFFFF  group 0x00  type 0x09  [1] 05\n", ""));
}

#[test]
fn a_wrong_length_field_is_named_and_the_bytes_are_shown() {
    let (frame, cause) = ("7E 44 00 00 FF FF 00 00 02 06 00 00 64 7B 7E", "the length field says 2");
    for run in as_text_and_bytes(frame, &[]) {
        run.expect(0, &[cause, "00 FF FF 00 00 02 06 00 00"]);
        assert!(run.stdout.contains("[1] 00 (malformed") && run.stdout.contains(cause), "{}", run.stdout);
    }
    let object = &decode(&["--format", "json"], frame).json()[0];
    assert_eq!((&object["flag"], &object["payload"]), (&json!("malformed"), &json!("00")));
}

#[test]
fn the_example_of_tep_113_has_a_bad_crc() {
    for run in as_text_and_bytes("7e 40 09 00 be ef 05 7d 5d 06 01 02 03 04 05 7e", &[]) {
        assert_eq!(run.expect(1, &["bad CRC", "TEP 113"]).stdout, "");
    }
}

#[test]
fn a_tinyos_1_frame_is_named_and_never_read() {
    for run in as_text_and_bytes("7E 42 FF FF 04 7D 5D 04 33 00 01 00 F9 73 7E", &[]) {
        assert_eq!(run.expect(1, &["TinyOS 1.x frames"]).stdout, "");
    }
    decode(&[], b"T \x07\xFF\xFF\x04\x7D\x02\x00\x01").expect(1, &["TinyOS 1.x serial forwarder"]);
}

#[test]
fn a_stream_without_a_valid_frame_suggests_the_usual_causes() {
    let noise: String = (0..3000u32).map(|index| format!("{:02X} ", index.wrapping_mul(2654435761) >> 24)).collect();
    for hex in ["FE C5 00 FF FF 00 00 02 00 86 00 01 A3 9C FE", &noise] {
        for run in as_text_and_bytes(hex, &[]) {
            assert_eq!(run.expect(1, &["baud rate", "clock"]).stdout, "");
        }
    }
}

#[test]
fn plain_text_comes_from_serial_printf() {
    for text in ["Here is a uint8: 123\n", "temp ~21\r\n42\r\nhumidity ~40\r\nlight 3\r\n", "ok", "12\n13\nadc read\n"]
    {
        assert_eq!(decode(&[], text).expect(1, &["plain text", "SerialPrintfC"]).stdout, "");
    }
}

#[test]
fn listens_own_messages_are_skipped_and_counted() {
    let log = "serial@/dev/ttyUSB0:115200: resynchronising\n00 FF FF 00 00 01 00 09 05 \n\
               serial@/dev/ttyUSB0:115200: bad packet\n00 FF FF 00 00 01 00 09 06 \n";
    let run = decode(&["--format", "hex"], log);
    run.expect(0, &["2 packets", "skipped 2 lines"]);
    assert_eq!(run.stdout, "00 FF FF 00 00 01 00 09 05 \n00 FF FF 00 00 01 00 09 06 \n");
}

#[test]
fn printf_is_joined_per_source_without_padding() {
    let parts = [(1, &b"one, fir"[..]), (2, b"two\n\0\0\0\0"), (1, b"st\nlast\0")];
    let capture = save(&parts.map(|(src, text)| packet(src, 0x64, text)), WriteFormat::Serial);
    assert_eq!(decode(&[], &capture).stdout, "2 printf: two\n1 printf: one, first\n1 printf: last\n");
    let lines: Vec<_> =
        decode(&["--format", "json"], &capture).json().iter().map(|each| each["lines"].clone()).collect();
    assert_eq!(lines, [json!([]), json!(["two"]), json!(["one, first"])]);
}

#[test]
fn other_input_without_packets_says_why() {
    for (input, why) in [
        (fixture("uart/edge.mote.bin"), "only acks"),
        (b"\x1F\x8B\x08\0\0\0\0\0".to_vec(), "gzip"),
        (b"\xFF\xFE\0\0\x30\0\0\0\x30\0\0\0".to_vec(), "UTF-32"),
        (from_hex("7E 45 00 FF FF 00"), "ends before its first frame"),
        (from_hex("7E 45 00 FF FF 00 00 01 00 09 05 11 11 7E"), "bad CRC"),
        (save(&[], WriteFormat::Pcap), "the pcap file is empty"),
        (save(&[], WriteFormat::Recording), "the recording is empty"),
        (b"00 FF FF 00 00 02 06 00 00\n".to_vec(), "the length field says 2"),
        (b"\n\n".to_vec(), "no packets"),
    ] {
        assert_eq!(decode(&[], input).expect(1, &[why]).stdout, "");
    }
    decode(&[], "").expect(0, &["0 packets"]);
    decode(&["no-such-file"], "").expect(1, &["cannot read no-such-file"]);
    decode(&[env!("CARGO_MANIFEST_DIR")], "").expect(1, &["it is a folder"]);
}
