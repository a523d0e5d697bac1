//! 802.15.4 frames. The input is a frame, FCS included.

use mdwarf::wire::ieee802154::{FCS_LEN, Flags, Frame, Framing, MAX_FRAME, MAX_PAYLOAD};
use mdwarf::wire::{MAX_PACKET, Packet};

use crate::{memory, oracle, packet};

/// Reads `input` as it is and with its FCS mended, and then as the fields of a frame to emit.
pub fn check(input: &[u8]) {
    let mut mended = oracle::with_fcs(&input[..input.len().saturating_sub(FCS_LEN)]);
    memory::at_most(0, || {
        assert!(Frame::parse(input).is_err() || input == mended, "a bad FCS passed");
        from_bytes(&mut mended);
        from_fields(input);
    });
}

fn from_bytes(bytes: &mut [u8]) {
    let parsed = Frame::parse(bytes);
    assert_eq!(parsed, Frame::parse_without_fcs(&bytes[..bytes.len() - FCS_LEN]), "a good FCS changes the reading");
    let Ok(frame) = parsed else { return };
    assert_eq!(frame.emit(&mut [0; MAX_FRAME]), Ok(&*bytes), "no round trip");

    let mut buffer = [0; MAX_PACKET];
    let forwarded = Packet::Radio(frame).emit(&mut buffer).and_then(Packet::parse);
    assert_eq!(forwarded, Ok(Packet::Radio(frame)), "no round trip as BaseStation15.4 forwards it");

    // A 16-bit CRC notices any damage within one byte.
    let (place, damage) = (usize::from(bytes[2]) % bytes.len(), bytes[bytes.len() - 1].max(1));
    bytes[place] ^= damage;
    assert!(Frame::parse(bytes).is_err(), "a changed byte went unnoticed");
}

fn from_fields(input: &[u8]) {
    let [choices, seq, ref rest @ ..] = *input else { return };
    let [pending, ack_request, version_2006, is_t_frame] = [1, 2, 4, 8].map(|bit| choices & bit != 0);
    let (flags, message) = (Flags { pending, ack_request, version_2006 }, packet::message(rest));
    let framing = if is_t_frame { Framing::TFrame } else { Framing::IFrame };
    let fits = message.payload.len() <= MAX_PAYLOAD + usize::from(is_t_frame);
    let is_reserved = is_t_frame && message.am_type == 0x3F;

    let data = Frame::Data { flags, seq, framing, message };
    for (frame, is_good) in [(data, fits && !is_reserved), (Frame::Ack { flags, seq }, true)] {
        let mut buffer = [0; 2 * MAX_FRAME];
        assert_eq!(frame.emit(&mut buffer).ok().map(Frame::parse), is_good.then_some(Ok(frame)), "no round trip");
    }
}
