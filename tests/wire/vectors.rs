//! The files in `protocol/vectors`.

use std::fmt::Debug;
use std::fs;

use mdwarf::capture::{Event, Format, Reader, WriteFormat, Writer};
use mdwarf::wire::ieee802154::{self, Framing};
use mdwarf::wire::serial::{Deframer, Frame};
use mdwarf::wire::{MAX_PACKET, Packet, Result, am, forwarder};

use crate::{encode, from_hex};

/// `read` gives the meaning of a vector's bytes, and checks that it emits as those bytes again.
fn check<E: Debug>(name: &str, read: impl Fn(&[u8]) -> std::result::Result<String, E>) {
    let text = fs::read_to_string(format!("{}/protocol/vectors/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let vectors: Vec<_> = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
    assert!(vectors.len() >= 5, "{name} has lost its vectors");
    for vector in vectors {
        let (bytes, meaning) = vector.split_once(" => ").unwrap();
        let name_of = |error| format!("error {}", format!("{error:?}").split([' ', '(']).next().unwrap());
        assert_eq!(read(&from_hex(bytes)).unwrap_or_else(name_of), meaning, "{bytes}");
    }
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn describe_message(am::Message { dest, src, group, am_type, payload }: am::Message) -> String {
    format!("dest={dest:04x} src={src:04x} group={group:02x} type={am_type:02x} payload={}", hex(payload))
}

fn describe_radio(frame: ieee802154::Frame) -> String {
    match frame {
        ieee802154::Frame::Ack { seq, .. } => format!("ack seq={seq:02x}"),
        ieee802154::Frame::Data { flags, seq, framing, message } => {
            let kind = if framing == Framing::IFrame { "i-frame" } else { "t-frame" };
            let request = if flags.ack_request { " ack-request" } else { "" };
            format!("{kind}{request} seq={seq:02x} {}", describe_message(message))
        }
    }
}

#[test]
fn serial_frames() {
    check("serial.txt", |bytes| -> Result<_> {
        let mut deframer = Deframer::new();
        let frame = deframer.feed(&mut { bytes }).unwrap().frame?;
        assert_eq!(encode(frame), bytes);
        Ok(match frame {
            Frame::Ack { seq } => format!("ack seq={seq:02x}"),
            Frame::AckWanted { seq, packet } => format!("ack-wanted seq={seq:02x} packet={}", hex(packet)),
            Frame::NoAck { packet } => format!("no-ack packet={}", hex(packet)),
        })
    });
}

#[test]
fn packets() {
    check("packets.txt", |bytes| -> Result<_> {
        let packet = Packet::parse(bytes)?;
        assert_eq!(packet.emit(&mut [0; MAX_PACKET]), Ok(bytes));
        Ok(match packet {
            Packet::Am(message) => format!("am {}", describe_message(message)),
            Packet::Radio(frame) => describe_radio(frame),
            Packet::Other { dispatch, body } => format!("other dispatch={dispatch:02x} body={}", hex(body)),
        })
    });
}

#[test]
fn radio_frames() {
    check("radio.txt", |bytes| -> Result<_> {
        let frame = ieee802154::Frame::parse(bytes)?;
        assert_eq!(frame.emit(&mut [0; ieee802154::MAX_FRAME]), Ok(bytes));
        Ok(describe_radio(frame))
    });
}

#[test]
fn forwarder_streams() {
    check("forwarder.txt", |bytes| -> Result<_> {
        let (handshake, mut records) = bytes.split_first_chunk().unwrap();
        forwarder::check_handshake(*handshake)?;
        let (mut meaning, mut emitted) = (Vec::new(), handshake.to_vec());
        while let Some(packet) = forwarder::parse_record(&mut records).transpose()? {
            meaning.push(format!("packet={}", hex(packet)));
            emitted.extend(forwarder::emit_record(packet, &mut [0; forwarder::MAX_RECORD])?);
        }
        assert_eq!(emitted, bytes);
        Ok(meaning.join(" "))
    });
}

#[test]
fn recordings() {
    check("recording.txt", |bytes| -> std::result::Result<_, mdwarf::capture::Error> {
        let (mut reader, mut meaning) = (Reader::new(bytes), Vec::new());
        let mut writer = Writer::new(Vec::new(), WriteFormat::Recording)?;
        while let Some(event) = reader.next_event()? {
            meaning.push(match event {
                Event::Damage(_) => "damage".to_owned(),
                Event::Packet(record) => {
                    writer.write(record)?;
                    let time = record.time.map_or("none".to_owned(), |time| time.as_nanos().to_string());
                    format!("time={time} packet={}", hex(record.packet))
                }
            });
        }
        assert_eq!(reader.summary().format, Some(Format::Recording));
        assert_eq!(writer.into_inner() == bytes, reader.summary().damage.is_empty());
        Ok(meaning.join(" "))
    });
}
