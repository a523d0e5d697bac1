//! Tells the formats apart: by a file's magic, or else by which parser is the first to find a packet.
//!
//! A capture may open with any amount of junk, and a pipe's first packet must not wait for its second. So the parsers
//! run side by side, and the input is neither held nor read twice.

use super::hex::Hex;
use super::{Batch, Parser, parser_for, pcap, pcapng, recording};
use crate::capture::{Diagnosis, Error, Format};
use crate::text;
use crate::wire::serial::FLAG;

/// How much damage before the first packet is listed one by one. The summary counts all of it.
const EARLY_DAMAGE: usize = 1000;
/// Without its handshake, only length fields vouch for a forwarder stream, and one could match by chance.
const FORWARDER_PROOF: u64 = 3;

pub enum Detector {
    Head(Vec<u8>),
    Racing(Box<Race>),
    Settled(Box<dyn Parser>),
}

impl Default for Detector {
    fn default() -> Self {
        Self::Head(Vec::new())
    }
}

impl Detector {
    /// Leaves the state [`Head`](Self::Head).
    fn start(&mut self, head: &[u8], out: &mut Batch) -> Result<(), Error> {
        out.summary.format = by_magic(head);
        *self = match out.summary.format {
            Some(format) => Self::Settled(parser_for(Some(format))),
            None => Self::Racing(Box::new(Race::new())),
        };
        self.feed(head, out)
    }

    fn settle(&mut self, winner: Runner, out: &mut Batch) {
        let ignore_fcs = out.ignore_fcs;
        *out = winner.batch;
        out.ignore_fcs = ignore_fcs;
        *self = Self::Settled(winner.parser);
    }
}

impl Parser for Detector {
    fn feed(&mut self, mut bytes: &[u8], out: &mut Batch) -> Result<(), Error> {
        match self {
            Self::Settled(parser) => parser.feed(bytes, out),
            Self::Head(head) => {
                head.extend_from_slice(bytes);
                // pcapng's magic alone could be blank lines.
                if head.len() < if head.starts_with(&pcapng::MAGIC) { pcapng::MIN_BLOCK } else { 4 } {
                    return Ok(());
                }
                let head = std::mem::take(head);
                self.start(&head, out)
            }
            Self::Racing(race) => match race.run(&mut bytes)? {
                None => Ok(()),
                Some(winner) => {
                    self.settle(winner, out);
                    self.feed(bytes, out)
                }
            },
        }
    }

    fn finish(&mut self, out: &mut Batch) -> Result<(), Error> {
        match self {
            Self::Settled(parser) => parser.finish(out),
            Self::Head(head) => {
                let head = std::mem::take(head);
                self.start(&head, out)?;
                self.finish(out)
            }
            Self::Racing(race) => race.finish().map(|batch| *out = batch),
        }
    }
}

fn by_magic(head: &[u8]) -> Option<Format> {
    match *head {
        _ if head.starts_with(&recording::HEADER[..4]) => Some(Format::Recording),
        _ if pcapng::section_order(head).is_some() => Some(Format::Pcapng),
        [a, b, c, d, ..] if pcap::has_magic([a, b, c, d]) => Some(Format::Pcap),
        // A title could start with the handshake too, but would not go on with one of TinyOS's dispatch bytes.
        [b'U', b' '] | [b'U', b' ', _, 0..=2, ..] => Some(Format::Forwarder),
        _ => None,
    }
}

struct Runner {
    parser: Box<dyn Parser>,
    batch: Batch,
}

impl Runner {
    fn new(parser: Box<dyn Parser>, format: Option<Format>) -> Self {
        let mut batch = Batch::default();
        batch.summary.format = format;
        Self { parser, batch }
    }

    fn is_flawless(&self) -> bool {
        self.batch.understood == self.batch.summary.packets && self.batch.summary.damage.is_empty()
    }
}

pub struct Race {
    /// Serial, hex, and forwarder for as long as that is flawless.
    runners: Vec<Runner>,
    after_line_end: bool,
}

impl Race {
    const SERIAL: usize = 0;
    const HEX: usize = 1;
    const FORWARDER: usize = 2;

    fn new() -> Self {
        let binary = |format| Runner::new(parser_for(Some(format)), Some(format));
        let runners =
            vec![binary(Format::Serial), Runner::new(Box::new(Hex::new(None)), None), binary(Format::Forwarder)];
        Self { runners, after_line_end: false }
    }

    /// Consumes `bytes` until a parser wins.
    fn run(&mut self, bytes: &mut &[u8]) -> Result<Option<Runner>, Error> {
        while !bytes.is_empty() {
            // A step ends wherever a packet could, so that the winner does not depend on how the input was chunked.
            // In UTF-16 a line ends one byte after its CR or LF.
            let step = match self.after_line_end || self.runners.len() > Self::FORWARDER {
                true => 1,
                false => memchr::memchr3(FLAG, b'\n', b'\r', bytes).map_or(bytes.len(), |index| index + 1),
            };
            let (piece, rest) = bytes.split_at(step);
            (*bytes, self.after_line_end) = (rest, matches!(piece, [.., b'\n' | b'\r']));

            for (index, runner) in self.runners.iter_mut().enumerate() {
                runner.parser.feed(piece, &mut runner.batch)?;
                let has_won = match index {
                    Self::FORWARDER => runner.is_flawless() && runner.batch.understood >= FORWARDER_PROOF,
                    _ => runner.batch.has_frames(),
                };
                if has_won {
                    return Ok(Some(self.runners.swap_remove(index)));
                }
                runner.batch.truncate(EARLY_DAMAGE);
            }
            if self.runners.get(Self::FORWARDER).is_some_and(|runner| !runner.is_flawless()) {
                self.runners.pop();
            }
        }
        Ok(None)
    }

    /// The events of the parser that made most sense of an input that ended undecided.
    fn finish(&mut self) -> Result<Batch, Error> {
        for runner in &mut self.runners {
            runner.parser.finish(&mut runner.batch)?;
        }
        let found = |&index: &usize| {
            let runner = self.runners.get(index);
            runner.is_some_and(|runner| runner.batch.has_frames() && (index != Self::FORWARDER || runner.is_flawless()))
        };
        if let Some(index) = [Self::HEX, Self::SERIAL, Self::FORWARDER].into_iter().find(found) {
            return Ok(self.runners.swap_remove(index).batch);
        }
        let (serial, hex) = (&self.runners[Self::SERIAL].batch, &self.runners[Self::HEX].batch);
        let is_hex = text::looks_like_text(&serial.sample) && hex.summary.damaged() >= hex.summary.skipped_lines / 4;
        if is_hex && !hex.sample.is_empty() {
            return Ok(self.runners.swap_remove(Self::HEX).batch);
        }
        match Diagnosis::of(&serial.sample) {
            // A list of the broken frames in these would only mislead.
            why @ (Diagnosis::PlainText | Diagnosis::Utf32 | Diagnosis::Compressed(_)) => Err(Error::NoPackets(why)),
            _ => Ok(self.runners.swap_remove(Self::SERIAL).batch),
        }
    }
}
