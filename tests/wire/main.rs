//! The wire codecs against the specification's vectors, real firmware's bytes, and random input.

mod captures;
mod properties;
mod vectors;

use mdwarf::wire::serial::{Deframer, Frame, MAX_ENCODED};

fn from_hex(text: &str) -> Vec<u8> {
    text.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}

fn encode(frame: Frame) -> Vec<u8> {
    frame.emit(&mut [0; MAX_ENCODED]).unwrap().to_vec()
}

/// One stretch of a serial stream: its offset, and the frame encoded anew or its damage.
type Stretch = (u64, mdwarf::wire::Result<Vec<u8>>);

fn deframe<'a>(chunks: impl IntoIterator<Item = &'a [u8]>) -> Vec<Stretch> {
    let (mut deframer, mut found) = (Deframer::new(), Vec::new());
    for mut chunk in chunks {
        while let Some(stretch) = deframer.feed(&mut chunk) {
            found.push((stretch.offset, stretch.frame.map(encode)));
        }
    }
    found.extend(deframer.finish().map(|stretch| (stretch.offset, stretch.frame.map(encode))));
    found
}
