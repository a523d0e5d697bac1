//! Telling the formats apart, and what a cut or damage costs.

use mdwarf::capture::{Format, Place, WriteFormat};

use crate::support::*;

fn oscilloscope() -> Vec<Vec<u8>> {
    hex_lines("uart/basestation_oscilloscope.listen.txt")
}

#[test]
fn each_format_is_told_by_its_content() {
    let (packets, serial) = (oscilloscope(), fixture("uart/basestation_oscilloscope.bin"));
    for (bytes, format) in [
        (serial.clone(), Format::Serial),
        (fixture("uart/basestation_oscilloscope.listen.txt"), Format::Listen),
        (serial.iter().flat_map(|byte| format!("{byte:02x} ").into_bytes()).collect(), Format::SerialHex),
        ([b"U ".to_vec(), forwarder_records(&packets)].concat(), Format::Forwarder),
        (forwarder_records(&packets), Format::Forwarder),
        (save(&packets, WriteFormat::Recording), Format::Recording),
    ] {
        let found = read(&bytes);
        assert_eq!((found.summary.format, &found.packets, &found.damage[..]), (Some(format), &packets, &[][..]));
        assert_eq!(read_in_chunks(&bytes, Some(format), 100), found);
    }
    let (hex, pcap) = (read(&fixture("air/ctp.hex")), read(&fixture("air/ctp.pcap")));
    assert_eq!((hex.summary.format, pcap.summary.format), (Some(Format::RadioHex), Some(Format::Pcap)));
    assert_eq!((hex.packets.len(), hex.packets), (hex_lines("air/ctp.hex").len(), pcap.packets));
}

#[test]
fn a_forwarder_stream_may_be_short_or_reconnect() {
    let one = [packet(1, 6, &[0, 1])];
    let stream = [b"U ".to_vec(), forwarder_records(&one)].concat();
    assert_eq!(read(&stream[2..]).packets, one);
    assert_eq!(read(&stream.repeat(2)).packets, [one.clone(), one].concat());
}

#[test]
fn a_capture_cut_at_both_ends_loses_only_the_cut_packets() {
    let packets = &oscilloscope()[..6];
    let listen: String =
        fixture_text("uart/basestation_oscilloscope.listen.txt").split_inclusive('\n').take(6).collect();
    for whole in [save(packets, WriteFormat::Serial), listen.into_bytes(), forwarder_records(packets)] {
        for cut in 3..whole.len() / 6 - 1 {
            let found = read(&whole[cut..whole.len() - cut]);
            assert_eq!((&found.packets[..], found.error), (&packets[1..5], None), "{:?} {cut}", found.summary.format);
        }
    }
}

#[test]
fn a_file_cut_anywhere_keeps_its_whole_records() {
    let packets = &oscilloscope()[..3];
    for format in [WriteFormat::Recording, WriteFormat::Pcap] {
        let (whole, header) = (save(packets, format), save(&[], format).len());
        let (all, each) = (read(&whole).packets, (whole.len() - header) / 3);
        for length in header + each..whole.len() {
            let found = read(&whole[..length]);
            assert_eq!((&found.packets[..], found.error), (&all[..(length - header) / each], None));
            assert_eq!(found.damage.len(), usize::from((length - header) % each != 0));
        }
    }
}

#[test]
fn any_changed_byte_of_a_recording_costs_one_record() {
    let packets = &oscilloscope()[..3];
    let whole = save(packets, WriteFormat::Recording);
    let each = (whole.len() - 8) / 3;
    for at in 8..whole.len() {
        let (mut bytes, mut expected) = (whole.clone(), packets.to_vec());
        bytes[at] ^= 0xC0;
        expected.remove((at - 8) / each);
        let found = read(&bytes);
        assert_eq!((found.packets, found.damage.len()), (expected, 1), "byte {at}");
    }
}

#[test]
fn files_may_be_joined_end_to_end() {
    for format in [WriteFormat::Serial, WriteFormat::Recording, WriteFormat::Pcap] {
        let found = read(&save(&oscilloscope(), format).repeat(2));
        assert_eq!((found.packets.len(), found.damage, found.error), (140, vec![], None));
    }
}

#[test]
fn frames_are_found_after_any_amount_of_junk() {
    let mut bytes = b"bootloader v1.2 ~ press a key\r\n".repeat(5000);
    bytes.extend(fixture("uart/basestation_oscilloscope.bin"));
    let found = read(&bytes);
    assert_eq!((found.summary.damaged(), found.packets), (5001, oscilloscope()));
}

#[test]
fn damage_is_summarized_and_listed_on_request() {
    let mut bytes = save(&oscilloscope()[..5], WriteFormat::Serial);
    bytes[50] ^= 1;
    bytes[130] ^= 1;
    assert_eq!(read(&bytes).damage.iter().map(|damage| damage.place).collect::<Vec<_>>(), [41, 123].map(Place::Byte));

    let run = decode(&["--format", "hex"], &bytes);
    run.expect(0, &["3 packets, 2 damaged", "2 x bad CRC, the first at byte 41"]);
    assert!(run.stdout.lines().count() == 3 && !run.stderr.contains("byte 123"), "{run:?}");
    decode(&["--offsets"], &bytes).expect(0, &["byte 41: bad CRC", "byte 123: bad CRC"]);
}

#[test]
fn an_option_settles_a_doubtful_file() {
    let log = "01 FF FF 04 7D 02 00 01 \n";
    decode(&[], log).expect(1, &["--input-format listen"]);
    assert_eq!(decode(&["--input-format", "listen", "--format", "hex"], log).stdout, log);
    decode(&["--input-format", "pcap"], log).expect(1, &["does not start as a pcap file"]);
}
