//! The serial deframer. The input is the bytes of a serial line.

use mdwarf::wire::Error;
use mdwarf::wire::serial::{Deframed, Deframer, FLAG, MAX_ENCODED};

use crate::{chunks, memory, oracle};

/// Reads `input` as it is, then with the CRCs mended, then as damage between good frames.
pub fn check(input: &[u8]) {
    check_line(input);

    let mend = |stretch: &[u8]| oracle::framed(&oracle::with_crc(&stretch[..stretch.len().saturating_sub(2)]));
    check_line(&input.split(|&byte| byte == FLAG).flat_map(mend).collect::<Vec<_>>());

    let body = oracle::with_crc(&[&[0x45, 0], &input[..input.len().min(254)]].concat());
    let frame = oracle::framed(&body);
    let found = good_frames(&deframe([&frame, input, &frame]));
    assert_eq!([found.first(), found.last()], [Some(&body); 2], "damage cost a frame next to it");
    assert!(found.len() >= 2, "damage cost the frame after it");
}

#[derive(Debug, PartialEq)]
struct Stretch {
    offset: u64,
    length: u64,
    body: Vec<u8>,
    damage: Option<Error>,
}

fn check_line(line: &[u8]) {
    let stretches = deframe([line]);
    assert_eq!(good_frames(&stretches), oracle::good_frames(line), "not the frames that the specification gives");
    assert_eq!(stretches, deframe(chunks::uneven(line)), "the chunking matters");
    assert_eq!(stretches, deframe(line.chunks(1)), "the chunking matters");

    let accounted_for: u64 = stretches.iter().map(|stretch| stretch.length).sum();
    assert_eq!(accounted_for, line.iter().filter(|&&byte| byte != FLAG).count() as u64, "bytes went unreported");
    let is_start = |offset: u64| offset == 0 || line[offset as usize] == FLAG;
    assert!(stretches.iter().all(|stretch| is_start(stretch.offset)), "an offset is not that of a flag");

    let (mut deframer, mut rest) = (Deframer::new(), line);
    memory::at_most(0, || while deframer.feed(&mut rest).is_some() {});
}

fn deframe<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> Vec<Stretch> {
    let (mut deframer, mut stretches) = (Deframer::new(), Vec::new());
    for mut piece in pieces {
        while let Some(found) = deframer.feed(&mut piece) {
            stretches.push(keep(found));
        }
        assert!(piece.is_empty(), "it wants more before it has used what it has");
    }
    stretches.extend(deframer.finish().map(keep));
    stretches
}

fn keep(Deframed { offset, length, body, frame }: Deframed) -> Stretch {
    if let Ok(frame) = frame {
        assert_eq!(frame.emit(&mut [0; MAX_ENCODED]), Ok(&oracle::framed(body)[..]), "no round trip");
    }
    Stretch { offset, length, body: body.to_vec(), damage: frame.err() }
}

fn good_frames(stretches: &[Stretch]) -> Vec<Vec<u8>> {
    stretches.iter().filter(|stretch| stretch.damage.is_none()).map(|stretch| stretch.body.clone()).collect()
}
