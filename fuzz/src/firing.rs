//! The firing message. The input is its payload.

use arbitrary::Unstructured;
use mdwarf::wire::firing::{ENTRY_LEN, Entry, Firing, HEADER_LEN, Header};

use crate::memory;

/// Goes from bytes to a message and back, and from a message to bytes and back.
pub fn check(input: &[u8]) {
    let mut buffer = vec![0; input.len() + HEADER_LEN];
    memory::at_most(0, || from_bytes(input, &mut buffer));
    from_fields(input, &mut buffer);
}

fn from_bytes(bytes: &[u8], buffer: &mut [u8]) {
    let is_good = match *bytes {
        [1, _, _, _, period_high, period_low, _, _, _, _, total, count, ref rest @ ..] => {
            [period_high, period_low] != [0, 0] && count <= total && rest.len() >= usize::from(count) * ENTRY_LEN
        }
        _ => false,
    };
    let parsed = Firing::parse(bytes);
    assert_eq!(parsed.is_ok(), is_good, "not the verdict that the specification gives: {parsed:?}");
    let Ok(firing) = parsed else { return };
    assert_eq!(firing.header.emit(firing.entries(), firing.trailer, buffer), Ok(bytes), "no round trip");

    let bare = Firing::parse(&bytes[..bytes.len() - firing.trailer.len()]).expect("the trailer is optional");
    assert!(bare.header == firing.header && bare.entries().eq(firing.entries()), "the trailer changes the reading");
}

fn from_fields(input: &[u8], buffer: &mut [u8]) {
    let mut input = Unstructured::new(input);
    let (seq, sender, period, shift, delay, total, trailer_length) = input.arbitrary().unwrap_or_default();
    let header = Header { seq, sender, period, shift, last_delay: Some(delay).filter(|&delay| delay < 0xFFFF), total };
    let trailer = input.bytes(usize::from(u8::min(trailer_length, 8))).unwrap_or_default();
    let entry = |&[a, b, c, d]: &[u8; 4]| Entry { id: u16::from_le_bytes([a, b]), phase: u16::from_le_bytes([c, d]) };
    let entries: Vec<Entry> = input.take_rest().as_chunks().0.iter().map(entry).collect();

    match header.emit(entries.iter().copied(), trailer, buffer) {
        Ok(bytes) => {
            let read = Firing::parse(bytes).map(|firing| (firing.header, firing.entries().collect(), firing.trailer));
            assert_eq!(read, Ok((header, entries, trailer)), "no round trip");
        }
        Err(error) => assert!(period == 0 || entries.len() > total.into(), "a good message was refused: {error}"),
    }
}
