//! One connection's bytes, turned into packets and acks.

use std::time::{Duration, Instant, SystemTime};

use bytes::{Bytes, BytesMut};

use super::Received;
use super::shared::Shared;
use crate::capture::Diagnosis;
use crate::wire::serial::{Deframer, FLAG, Frame, MAX_ENCODED};
use crate::wire::{self, forwarder};

/// How many bytes without a frame call for a diagnosis: more than the rest of any frame that was under way.
const SAMPLE_SIZE: usize = 2 * MAX_ENCODED;
/// How long fewer bytes than that are given to become a frame.
const PATIENCE: Duration = Duration::from_secs(1);

pub struct Stream<'a> {
    shared: &'a Shared,
    deframer: Deframer,
    /// The start of a forwarder record.
    partial: Vec<u8>,
    /// The first bytes and when they began, until there is a frame or a diagnosis.
    sample: Option<(Vec<u8>, Instant)>,
    found: Found,
}

/// What one read held.
#[derive(Default)]
struct Found {
    arena: BytesMut,
    packets: Vec<Bytes>,
    acks: Vec<u8>,
    replies: Vec<u8>,
    damaged: u64,
}

impl Found {
    fn packet(&mut self, packet: &[u8]) {
        self.arena.extend_from_slice(packet);
        self.packets.push(self.arena.split().freeze());
    }

    fn damage(&mut self, error: wire::Error) {
        self.damaged += 1;
        tracing::debug!("damage: {error}");
    }

    fn frame(&mut self, frame: wire::Result<Frame<'_>>) {
        match frame {
            Ok(Frame::Ack { seq }) => self.acks.push(seq),
            Ok(Frame::NoAck { packet }) => self.packet(packet),
            Ok(Frame::AckWanted { seq, packet }) => {
                self.replies.extend(Frame::Ack { seq }.emit(&mut [0; MAX_ENCODED]).unwrap_or_default());
                // A repeated number is no sign of a repeat: TinyOS's C++ tools number every frame 0.
                self.packet(packet);
            }
            Err(error) => self.damage(error),
        }
    }
}

impl<'a> Stream<'a> {
    pub fn new(shared: &'a Shared) -> Self {
        let sample = shared.source.has_acks().then(|| (Vec::new(), Instant::now()));
        Self { shared, deframer: Deframer::new(), partial: Vec::new(), sample, found: Found::default() }
    }

    /// Takes the bytes of one read. Without `keep`, their packets are dropped and counted.
    pub fn feed(&mut self, bytes: &[u8], keep: bool) {
        let (time, instant) = (SystemTime::now(), Instant::now());
        self.found.arena.reserve(bytes.len());
        if self.shared.source.has_acks() {
            self.find_frames(bytes);
        } else {
            self.find_records(bytes);
        }
        let Found { packets, acks, replies, damaged, .. } = &mut self.found;
        if !replies.is_empty() {
            // If the peer is gone, the next read will say so.
            let _ = self.shared.write(replies);
            replies.clear();
        }
        let is_framed = !packets.is_empty() || !acks.is_empty();
        self.shared.update(|state| {
            state.counters.bytes += bytes.len() as u64;
            state.counters.received += packets.len() as u64;
            state.counters.overrun += if keep { 0 } else { packets.len() as u64 };
            state.counters.damaged += std::mem::take(damaged);
            state.unread.extend(packets.drain(..).filter(|_| keep).map(|packet| Received { packet, time, instant }));
            state.awaited_ack.take_if(|seq| acks.contains(seq));
            state.diagnosis.take_if(|_| is_framed);
        });
        acks.clear();
        self.sample.take_if(|_| is_framed);
        if let Some((sample, began)) = &mut self.sample {
            if sample.is_empty() {
                *began = instant;
            }
            sample.extend(bytes);
        }
        self.idle();
    }

    /// Diagnoses bytes that have had their chance to become a frame.
    pub fn idle(&mut self) {
        if self.sample.as_ref().is_some_and(|(bytes, began)| bytes.len() >= SAMPLE_SIZE || began.elapsed() > PATIENCE) {
            self.diagnose();
        }
    }

    /// Ends the stream. If the peer `broke_off`, a frame under way is damage.
    pub fn finish(mut self, broke_off: bool) {
        self.diagnose();
        if broke_off && (self.deframer.finish().is_some() || !self.partial.is_empty()) {
            self.shared.state().counters.damaged += 1;
        }
    }

    fn diagnose(&mut self) {
        if let Some((sample, _)) = self.sample.take_if(|(sample, _)| is_telling(sample)) {
            let diagnosis = format!("bytes arrive, but no frames: {}", likely_cause(&sample));
            tracing::warn!("{}: {diagnosis}", self.shared.source);
            self.shared.state().diagnosis = Some(diagnosis);
        }
    }

    fn find_frames(&mut self, mut bytes: &[u8]) {
        while let Some(stretch) = self.deframer.feed(&mut bytes) {
            self.found.frame(stretch.frame);
        }
    }

    fn find_records(&mut self, bytes: &[u8]) {
        self.partial.extend_from_slice(bytes);
        let mut rest = &self.partial[..];
        while let Some(record) = forwarder::parse_record(&mut rest) {
            match record {
                Ok(packet) => self.found.packet(packet),
                Err(error) => self.found.damage(error),
            }
        }
        self.partial.drain(..self.partial.len() - rest.len());
    }
}

/// The end of the frame that was under way when the port was opened is no sign of a fault, however quiet the mote is.
fn is_telling(sample: &[u8]) -> bool {
    match sample {
        [] => false,
        [tail @ .., FLAG] => tail.len() >= MAX_ENCODED || tail.contains(&FLAG),
        _ => true,
    }
}

fn likely_cause(sample: &[u8]) -> String {
    if sample == forwarder::HANDSHAKE {
        return "the peer is a serial forwarder; name it with sf@".into();
    }
    Diagnosis::of(sample).to_string()
}
