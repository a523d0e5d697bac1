//! Bytes from TinyOS firmware, and what TinyOS's own listener made of them.

use std::fs;
use std::path::{Path, PathBuf};

use mdwarf::capture::Reader;
use mdwarf::wire::serial::Deframer;
use mdwarf::wire::{Error, MAX_PACKET, Packet, ieee802154};

use crate::{deframe, from_hex};

fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|found| found == extension)).collect()
}

fn hex_lines(path: &Path) -> Vec<Vec<u8>> {
    fs::read_to_string(path).unwrap().lines().map(from_hex).collect()
}

fn packets_in(mut line: &[u8]) -> Vec<Vec<u8>> {
    let (mut deframer, mut packets) = (Deframer::new(), Vec::new());
    while let Some(stretch) = deframer.feed(&mut line) {
        packets.extend(stretch.frame.ok().and_then(|frame| frame.packet()).map(<[u8]>::to_vec));
    }
    packets
}

fn check_serial(path: &Path) {
    let line = fs::read(path).unwrap();
    let stretches = deframe([&line[..]]);
    for size in [1, 2, 3, 5, 16, 61, 1000] {
        assert_eq!(deframe(line.chunks(size)), stretches, "{path:?} in chunks of {size}");
    }

    let mut packets = packets_in(&line);
    if path.ends_with("edge.host.bin") {
        // It holds a bad CRC and shared flags on purpose, and two packets that are too long for the C listener.
        let damage: Vec<_> = stretches.iter().filter_map(|(_, frame)| frame.as_ref().err()).collect();
        assert!(matches!(damage[..], [Error::BadCrc { .. }]), "{damage:?}");
        assert_eq!(packets.len(), 23);
        packets.retain(|packet| packet.len() < 252);
    } else {
        let encoded: Vec<u8> = stretches.into_iter().flat_map(|(_, frame)| frame.unwrap()).collect();
        assert!(encoded == line, "{path:?} encodes to other bytes");
        for packet in &packets {
            assert_eq!(Packet::parse(packet).unwrap().emit(&mut [0; MAX_PACKET]), Ok(&packet[..]));
        }
    }
    let holds_only_acks = path.to_string_lossy().ends_with(".mote.bin");
    let listed = if holds_only_acks { Vec::new() } else { hex_lines(&path.with_extension("listen.txt")) };
    assert!(packets == listed, "{path:?} differs from its listing");
}

fn check_air(path: &Path) {
    let mut pcap = Reader::new(fs::File::open(path.with_extension("pcap")).unwrap());
    for bytes in hex_lines(path) {
        let frame = ieee802154::Frame::parse(&bytes).unwrap();
        assert_eq!(frame.emit(&mut [0; ieee802154::MAX_FRAME]), Ok(&bytes[..]));
        assert_eq!(Packet::parse(pcap.next_record().unwrap().unwrap().packet), Ok(Packet::Radio(frame)));
    }
    assert_eq!(pcap.next_record().unwrap(), None);
    assert_eq!(pcap.summary().damage, []);
}

/// Returns how many serial and air captures there were.
fn check_all(folder: &Path) -> (usize, usize) {
    let (serial, air) = (files(&folder.join("uart"), "bin"), files(&folder.join("air"), "hex"));
    serial.iter().for_each(|path| check_serial(path));
    air.iter().for_each(|path| check_air(path));
    (serial.len(), air.len())
}

#[test]
fn fixtures_decode_as_tinyos_did_and_encode_to_the_same_bytes() {
    assert_eq!(check_all(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/captures")), (11, 7));
}

#[test]
#[ignore = "needs MDWARF_REFERENCE"]
fn reference_captures_decode_as_tinyos_did_and_encode_to_the_same_bytes() {
    let folder = std::env::var_os("MDWARF_REFERENCE").expect("MDWARF_REFERENCE names the reference material");
    let (serial, air) = check_all(&Path::new(&folder).join("captures"));
    assert!(serial >= 19 && air >= 12, "only {serial} serial and {air} air captures");
}
