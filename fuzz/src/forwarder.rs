//! The forwarder stream. The input is what one side of a connection sends, handshake first.

use mdwarf::capture::{Format, Reader};
use mdwarf::wire::forwarder::{HANDSHAKE, MAX_RECORD, check_handshake, emit_record, parse_record};
use mdwarf::wire::{Error, MAX_PACKET, Result};

use crate::chunks::{self, Trickle};
use crate::memory;

/// Reads the records in several chunkings, writes them back, and has the file reader agree.
pub fn check(input: &[u8]) {
    let Some((&handshake, stream)) = input.split_first_chunk() else { return };
    assert_eq!(check_handshake(handshake).is_ok(), handshake[0] == b'U' && handshake[1] >= b' ');

    let whole = read([stream]);
    assert_eq!(whole, read(chunks::uneven(stream)), "the chunking matters");
    assert_eq!(whole, read(stream.chunks(1)), "the chunking matters");
    let (records, unfinished) = whole;

    let (mut written, mut buffer) = (Vec::new(), [0; MAX_RECORD]);
    for record in &records {
        match record {
            Ok(packet) => written.extend(emit_record(packet, &mut buffer).expect("it came in a record")),
            Err(Error::EmptyPacket) => written.push(0),
            Err(error) => panic!("a record can only be empty, and not: {error}"),
        }
    }
    assert_eq!([written, unfinished].concat(), stream, "no round trip");
    assert_eq!(emit_record(stream, &mut buffer).is_ok(), (1..=MAX_PACKET).contains(&stream.len()));

    // In a file, a record that starts with these bytes is the handshake of a client that reconnected.
    if stream.windows(2).any(|pair| pair == HANDSHAKE) {
        return;
    }
    let file = [&HANDSHAKE, stream].concat();
    let (mut reader, mut from_file) = (Reader::with_format(Trickle::new(&file), Format::Forwarder), Vec::new());
    while let Ok(Some(record)) = reader.next_record() {
        from_file.push(record.packet.to_vec());
    }
    assert_eq!(from_file, records.into_iter().flatten().collect::<Vec<_>>(), "a saved stream reads differently");
}

/// The records, and the bytes that are left waiting for more.
fn read<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> (Vec<Result<Vec<u8>>>, Vec<u8>) {
    let (mut records, mut pending) = (Vec::new(), Vec::new());
    for piece in pieces {
        pending.extend(piece);
        let mut rest = &pending[..];
        while let Some(record) = memory::at_most(0, || parse_record(&mut rest)) {
            records.push(record.map(<[u8]>::to_vec));
        }
        assert!(rest.len() < MAX_RECORD, "a whole record is left waiting");
        pending.drain(..pending.len() - rest.len());
    }
    (records, pending)
}
