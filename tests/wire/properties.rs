//! Seeded random input: round trips, any chunking, and recovery after damage.

use mdwarf::wire::firing::{Entry, Firing, Header};
use mdwarf::wire::ieee802154::{self, Flags, Framing};
use mdwarf::wire::serial::{FLAG, Frame};
use mdwarf::wire::{MAX_PACKET, Packet, am, forwarder};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::{deframe, encode};

/// Far more flags and escapes than chance would give.
fn byte() -> impl Strategy<Value = u8> {
    prop_oneof![3 => any::<u8>(), 1 => select(&[0x7E, 0x7D, 0x5E, 0x5D, 0x00, 0x3F])]
}

fn packet() -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![4 => vec(byte(), 1..40), 1 => vec(byte(), 240..=MAX_PACKET)]
}

fn encoded_frame() -> impl Strategy<Value = Vec<u8>> {
    (0..3, byte(), packet()).prop_map(|(kind, seq, packet)| {
        encode(
            [Frame::Ack { seq }, Frame::AckWanted { seq, packet: &packet }, Frame::NoAck { packet: &packet }]
                [kind as usize],
        )
    })
}

fn split<'a>(bytes: &'a [u8], cuts: &[Index]) -> Vec<&'a [u8]> {
    let mut ends: Vec<_> = cuts.iter().map(|cut| cut.index(bytes.len() + 1)).chain([0, bytes.len()]).collect();
    ends.sort_unstable();
    ends.windows(2).map(|pair| &bytes[pair[0]..pair[1]]).collect()
}

fn intact(line: &[u8]) -> Vec<Vec<u8>> {
    deframe([line]).into_iter().filter_map(|(_, frame)| frame.ok()).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn frames_come_back_at_their_offsets(frames in vec(encoded_frame(), 0..8), cuts in vec(any::<Index>(), 0..20)) {
        let mut offset = 0;
        let expected: Vec<_> = frames.iter().map(|frame| {
            offset += frame.len() as u64;
            (offset - frame.len() as u64, Ok(frame.clone()))
        }).collect();
        prop_assert_eq!(deframe(split(&frames.concat(), &cuts)), expected);
    }

    #[test]
    fn any_bytes_deframe_the_same_in_any_chunks(line in vec(byte(), 0..900), cuts in vec(any::<Index>(), 0..40)) {
        prop_assert_eq!(deframe(split(&line, &cuts)), deframe([&line[..]]));
    }

    #[test]
    fn junk_between_frames_loses_none(parts in vec((vec(byte(), 0..300), encoded_frame()), 1..5)) {
        let line: Vec<u8> = parts.iter().flat_map(|(junk, frame)| [&junk[..], frame].concat()).collect();
        let mut found = intact(&line).into_iter();
        prop_assert!(parts.iter().all(|(_, frame)| found.any(|other| other == *frame)));
    }

    #[test]
    fn a_changed_bit_costs_its_frame_and_no_other(frames in vec(encoded_frame(), 3), at: Index, bit in 0..8) {
        let mut hit = frames[1].clone();
        let inside = 1 + at.index(hit.len() - 2);
        hit[inside] ^= 1u8 << bit;
        prop_assume!(hit[inside] != FLAG);
        prop_assert_eq!(intact(&[&frames[0][..], &hit, &frames[2]].concat()), [&frames[0][..], &frames[2]]);
    }

    #[test]
    fn active_messages_round_trip(
        (dest, src, group, am_type) in any::<(u16, u16, u8, u8)>(),
        payload in vec(byte(), 0..=am::MAX_PAYLOAD),
    ) {
        let (message, mut buffer) = (am::Message { dest, src, group, am_type, payload: &payload }, [0; MAX_PACKET]);
        prop_assert_eq!(Packet::parse(message.emit(&mut buffer)?), Ok(Packet::Am(message)));
    }

    #[test]
    fn radio_frames_round_trip_and_notice_a_changed_bit(
        (dest, src, group, am_type, seq) in any::<(u16, u16, u8, u8, u8)>(),
        [pending, ack_request, version_2006, marked] in any::<[bool; 4]>(),
        payload in vec(byte(), 0..=ieee802154::MAX_PAYLOAD),
        at: Index,
    ) {
        let framing = if marked || am_type == 0x3F { Framing::IFrame } else { Framing::TFrame };
        let message = am::Message { dest, src, group, am_type, payload: &payload };
        let flags = Flags { pending, ack_request, version_2006 };
        let frame = ieee802154::Frame::Data { flags, seq, framing, message };
        let mut buffer = [0; MAX_PACKET];
        prop_assert_eq!(Packet::parse(Packet::Radio(frame).emit(&mut buffer)?), Ok(Packet::Radio(frame)));

        let mut bytes = frame.emit(&mut buffer)?.to_vec();
        prop_assert_eq!(ieee802154::Frame::parse(&bytes), Ok(frame));
        let bit = at.index(8 * bytes.len());
        bytes[bit / 8] ^= 1 << (bit % 8);
        prop_assert!(ieee802154::Frame::parse(&bytes).is_err());
    }

    #[test]
    fn firing_messages_round_trip(
        (seq, sender, shift) in any::<(u8, u16, i16)>(),
        period in 1..=u16::MAX,
        last_delay in proptest::option::of(..u16::MAX),
        entries in vec(any::<(u16, u16)>().prop_map(|(id, phase)| Entry { id, phase }), 0..=25),
        total in 25..=u8::MAX,
        trailer in vec(byte(), 0..8),
    ) {
        let (header, mut buffer) = (Header { seq, sender, period, shift, last_delay, total }, [0; MAX_PACKET]);
        let firing = Firing::parse(header.emit(entries.iter().copied(), &trailer, &mut buffer)?)?;
        prop_assert_eq!((firing.header, firing.entries().collect(), firing.trailer), (header, entries, &trailer[..]));
    }

    #[test]
    fn forwarder_records_come_back_in_any_chunks(packets in vec(packet(), 0..6), cuts in vec(any::<Index>(), 0..20)) {
        let mut buffer = [0; forwarder::MAX_RECORD];
        let record = |packet: &Vec<u8>| forwarder::emit_record(packet, &mut buffer).unwrap().to_vec();
        let stream: Vec<u8> = packets.iter().flat_map(record).collect();
        let (mut pending, mut found) = (Vec::new(), Vec::new());
        for chunk in split(&stream, &cuts) {
            pending.extend(chunk);
            let mut rest = &pending[..];
            while let Some(packet) = forwarder::parse_record(&mut rest) {
                found.push(packet?.to_vec());
            }
            pending = rest.to_vec();
        }
        prop_assert_eq!((found, pending), (packets, Vec::new()));
    }
}
