//! Active Messages and other packets. The input is a packet, dispatch byte first.

use arbitrary::Unstructured;
use mdwarf::wire::am::{self, Message};
use mdwarf::wire::{Error, MAX_PACKET, Packet};

use crate::memory;

/// Goes from bytes to a packet and back, and from a message to bytes and back.
pub fn check(input: &[u8]) {
    memory::at_most(0, || {
        from_bytes(input);
        from_fields(message(input));
    });
}

/// A message made of any bytes.
pub(crate) fn message(input: &[u8]) -> Message<'_> {
    let mut input = Unstructured::new(input);
    let (dest, src, group, am_type) = input.arbitrary().unwrap_or_default();
    Message { dest, src, group, am_type, payload: input.take_rest() }
}

fn from_bytes(bytes: &[u8]) {
    let parsed = Packet::parse(bytes);
    if let [am::DISPATCH, d1, d0, s1, s0, length, group, am_type, ref payload @ ..] = *bytes {
        let (dest, src) = (u16::from_be_bytes([d1, d0]), u16::from_be_bytes([s1, s0]));
        let is_good = usize::from(length) == payload.len() && bytes.len() <= MAX_PACKET;
        assert_eq!(parsed.ok(), is_good.then_some(Packet::Am(Message { dest, src, group, am_type, payload })));
    }
    let Ok(packet) = parsed else { return };

    let mut buffer = [0; MAX_PACKET];
    assert_eq!(packet.emit(&mut buffer[..bytes.len()]), Ok(bytes), "no round trip");
    let capacity = bytes.len() - 1;
    assert_eq!(packet.emit(&mut buffer[..capacity]), Err(Error::BufferTooSmall { capacity }));
    if packet.message().is_some() {
        assert!(Packet::parse(&bytes[..capacity]).is_err(), "a message that lost a byte passes for whole");
    }
}

fn from_fields(message: Message) {
    match message.emit(&mut [0; 2 * MAX_PACKET]) {
        Ok(bytes) => assert_eq!(Packet::parse(bytes), Ok(Packet::Am(message)), "no round trip"),
        Err(error) => assert!(message.payload.len() > am::MAX_PAYLOAD, "a good message was refused: {error}"),
    }
}
