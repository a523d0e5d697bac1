//! Text, hex, JSON and CSV, and the filters.

use std::collections::HashMap;

use mdwarf::capture::WriteFormat;
use serde_json::json;

use crate::support::*;

fn rows(run: &Run) -> Vec<HashMap<String, String>> {
    csv::Reader::from_reader(&run.bytes[..]).deserialize().map(Result::unwrap).collect()
}

#[test]
fn hex_is_what_listen_prints() {
    for name in ["basestation_radiocount", "basestation_oscilloscope", "basestation154", "ctp_root", "printf"] {
        let run = decode(&[&fixture_path(&format!("uart/{name}.bin")), "--format", "hex"], "");
        assert!(run.stdout == fixture_text(&format!("uart/{name}.listen.txt")).to_uppercase(), "{name}");
        assert_eq!((run.code, &*run.stderr), (0, ""));
    }
}

#[test]
fn a_firing_message_shows_its_relative_phases() {
    let recording = save(&[firing_packet()], WriteFormat::Recording);
    let text = decode(&[], &recording).stdout;
    assert!(text.starts_with("1.500000  3 -> 0xFFFF  group 0x22  type 0xD0  firing "), "{text}");
    assert!(text.contains("250.000") && text.contains("500.000"), "{text}");

    let object = &decode(&["--format", "json"], &recording).json()[0];
    assert_eq!((&object["time"], &object["message"]), (&json!(1.5), &json!("firing")));
    assert_eq!(object["fields"]["neighbours"][1], json!({"id": 2, "phase": 0x8000, "phase_ms": 500.0}));
    assert_eq!(decode(&["--format", "json", "--no-fields"], &recording).json()[0].get("fields"), None);
}

#[test]
fn a_wall_clock_time_is_a_date() {
    let text = decode(&[], "1700000000.25 00 00 02 00 01 00 22 09").stdout;
    assert_eq!(text, "2023-11-14T22:13:20.250000Z  1 -> 2  group 0x22  type 0x09  [0]\n");
}

#[test]
fn a_payload_that_misses_its_layout_is_flagged_and_shown() {
    let capture = save(&[packet(3, 0xD0, &[1, 9])], WriteFormat::Serial);
    assert!(decode(&[], &capture).stdout.ends_with("firing (too short: 2 of 12 bytes) [2] 01 09\n"));
    assert_eq!(decode(&["--format", "json"], &capture).json()[0]["flag"], "too_short");
    assert_eq!(rows(&decode(&["--format", "csv"], &capture))[0]["note"], "too short: 2 of 12 bytes");
}

#[test]
fn radio_frames_show_their_sequence_numbers() {
    let objects = decode(&["--format", "json"], fixture("air/unicast_ack.hex")).json();
    assert_eq!(objects[0], json!({"dest": 2, "src": 1, "group": 34, "type": 32, "payload": "000000", "mac_seq": 0}));
    assert_eq!(objects[1], json!({"packet": "0205020000", "ack": 0}));
}

#[test]
fn the_printf_capture_gives_its_lines() {
    let lines = "0 printf: Hi I am writing to you from my TinyOS application!!\n0 printf: Here is a uint8: 123\n\
                 0 printf: Here is a uint16: 12345\n0 printf: Here is a uint32: 1234567890\n";
    assert_eq!(decode(&[], fixture("uart/printf.bin")).stdout, lines.repeat(11));
}

#[test]
fn csv_has_one_header_for_all_types() {
    let recording = save(&[packet(1, 6, &[0, 0xAB]), firing_packet()], WriteFormat::Recording);
    let run = decode(&["--format", "csv"], &recording);
    let header = "time,dest,src,group,type,payload,message,fields,text,note\n";
    assert!(run.stdout.starts_with(&format!("{header}1.500000,65535,1,34,6,00ab,,,,\n")), "{}", run.stdout);
    assert!(rows(&run)[1]["fields"].contains("shift=-70"));
    assert_eq!(decode(&["--format", "csv", "--type", "7"], &recording).stdout, header);
}

#[test]
fn wide_csv_gives_fields_columns_and_keeps_those_that_get_none() {
    let beacon =
        |neighbours: &[u8]| packet(1, 0x70, &[&[neighbours.len() as u8 / 3, 5, 0, 0, 2, 0, 10], neighbours].concat());
    let capture = save(&[beacon(&[0, 2, 90]), beacon(&[0, 2, 91, 0, 4, 80]), firing_packet()], WriteFormat::Serial);
    let rows = rows(&decode(&["--format", "wide-csv"], capture));
    let column = |name| rows.iter().map(|row| &*row[name]).collect::<Vec<&str>>();
    assert_eq!(column("ctp_beacon.neighbours[0].quality"), ["90", "91", ""]);
    assert_eq!(column("fields")[..2], ["", "neighbours[1].id=4 neighbours[1].quality=80"]);
    assert!(column("fields")[2].contains("sender=3"));
}

#[test]
fn text_from_a_mote_cannot_steer_a_terminal() {
    let text = "\x1B[2J\x07\r\x7F\u{9B}\u{202E}é\n";
    let capture = save(&[packet(1, 0x64, text.as_bytes())], WriteFormat::Serial);
    for format in ["text", "json", "csv", "wide-csv"] {
        let shown = decode(&["--format", format], &capture).stdout;
        assert!(
            shown.contains('é') && !shown.contains(['\x1B', '\x07', '\r', '\x7F', '\u{9B}', '\u{202E}']),
            "{shown:?}"
        );
    }
    assert_eq!(decode(&["--format", "json"], &capture).json()[0]["fields"]["text"], text);
}

#[test]
fn text_from_a_mote_cannot_become_a_formula() {
    for formula in ["=1+1", "+1", "-1+1", "@SUM(A1)", " =1", "\t=1", "a;=1+1", "a;\"=1"] {
        let capture = save(&[packet(1, 0x64, format!("{formula}\n").as_bytes())], WriteFormat::Serial);
        for format in ["csv", "wide-csv"] {
            let row = rows(&decode(&["--format", format], &capture)).remove(0);
            let mut cells = row.values().flat_map(|cell| cell.split(';'));
            assert!(
                !cells.any(|cell| cell.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@', '\t'])),
                "{row:?}"
            );
            assert!(row["text"].ends_with(&formula[formula.len() - 1..]), "{row:?}");
        }
    }
}

#[test]
fn filters_combine() {
    let sources = |args: &[&str]| {
        let run = decode(&[&["--format", "json"], args].concat(), fixture("air/mixed.pcap"));
        let mut sources: Vec<_> = run.json().iter().map(|object| object["src"].as_u64().unwrap()).collect();
        sources.sort_unstable();
        sources.dedup();
        sources
    };
    assert_eq!(sources(&["--type", "6", "--dest", "0xFFFF"]), [1, 2, 3]);
    assert_eq!(sources(&["--group", "0x33"]), [2]);
    assert_eq!(sources(&["--src", "1,2", "--src", "3", "--group", "34"]), [1, 3]);
    assert!(sources(&["--dest", "1"]).is_empty());
    decode(&["--type", "7"], fixture("air/mixed.pcap")).expect(0, &["none of the 45 packets"]);
    decode(&["--type", "256"], "").expect(2, &["8 bits"]);
}
