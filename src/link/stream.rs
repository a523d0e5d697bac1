//! One connection's bytes, turned into packets, acks and lines of text.

use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use super::handoff::Handoff;
use super::text::{self, LINE_TIMEOUT, Piece, Splitter, TextCheck};
use crate::capture::Diagnosis;
use crate::wire::serial::{Deframer, FLAG, Frame, MAX_ENCODED};
use crate::wire::{self, forwarder};

/// How many bytes without a frame call for a diagnosis: more than the rest of any frame that was under way.
const SAMPLE_SIZE: usize = 2 * MAX_ENCODED;
/// How long fewer bytes than that are given to become a frame.
const FRAME_TIMEOUT: Duration = Duration::from_secs(1);

/// When the last byte of a packet was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Arrival {
    /// By the calendar.
    pub time: SystemTime,
    /// On the clock that never jumps.
    pub instant: Instant,
    /// Whether the bytes are a line in UTF-8 instead, which takes [`Options::text`](super::Options::text).
    pub is_line: bool,
}

impl Arrival {
    fn now() -> Self {
        Self { time: SystemTime::now(), instant: Instant::now(), is_line: false }
    }
}

pub struct Stream {
    handoff: Arc<Handoff>,
    deframer: Deframer,
    /// In place of the deframer, where there is text.
    splitter: Option<Splitter>,
    text_check: TextCheck,
    last_read: Arrival,
    /// The start of a forwarder record.
    partial: Vec<u8>,
    /// The first bytes and when they began, until there is a frame or a diagnosis.
    sample: Option<(Vec<u8>, Instant)>,
}

/// What one read held.
struct Found<F> {
    on_packet: F,
    arrival: Arrival,
    packets: u64,
    lines: u64,
    has_text: bool,
    acks: Vec<u8>,
    replies: Vec<u8>,
    damaged: u64,
}

impl<F: FnMut(&[u8], Arrival)> Found<F> {
    fn new(on_packet: F, arrival: Arrival) -> Self {
        let (packets, lines, has_text, acks, replies, damaged) = Default::default();
        Self { on_packet, arrival, packets, lines, has_text, acks, replies, damaged }
    }

    fn piece(&mut self, piece: Piece<'_>) {
        match piece {
            Piece::Frame(frame) => self.frame(frame),
            Piece::Line(line) => {
                self.lines += 1;
                (self.on_packet)(line.as_bytes(), Arrival { is_line: true, ..self.arrival });
            }
        }
    }

    fn packet(&mut self, packet: &[u8]) {
        self.packets += 1;
        (self.on_packet)(packet, self.arrival);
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

impl Stream {
    pub fn new(handoff: Arc<Handoff>) -> Self {
        let sample = handoff.source.has_acks().then(|| (Vec::new(), Instant::now()));
        let splitter = (handoff.options.text && handoff.source.has_acks()).then(Splitter::default);
        let (text_check, last_read) = (TextCheck::default(), Arrival::now());
        Self { handoff, deframer: Deframer::new(), splitter, text_check, last_read, partial: Vec::new(), sample }
    }

    /// Takes the bytes of one read.
    pub fn feed(&mut self, bytes: &[u8], on_packet: impl FnMut(&[u8], Arrival)) {
        self.last_read = Arrival::now();
        let mut found = Found::new(on_packet, self.last_read);
        match &mut self.splitter {
            Some(splitter) => splitter.feed(bytes, |piece| found.piece(piece)),
            None if self.handoff.source.has_acks() => self.find_frames(bytes, &mut found),
            None => self.find_records(bytes, &mut found),
        }
        if self.splitter.is_some() {
            found.has_text = self.text_check.feed(bytes);
        }
        self.note(found, bytes.len());
        if let Some((sample, began)) = &mut self.sample {
            if sample.is_empty() {
                *began = self.last_read.instant;
            }
            sample.extend(bytes);
        }
        self.diagnose_if_due();
    }

    /// Call this when a read has found nothing.
    pub fn idle(&mut self, on_packet: impl FnMut(&[u8], Arrival)) {
        if self.last_read.instant.elapsed() > LINE_TIMEOUT {
            self.end_line(on_packet);
        }
        self.diagnose_if_due();
    }

    /// Passes on a line of text that has not ended.
    pub fn end_line(&mut self, on_packet: impl FnMut(&[u8], Arrival)) {
        let Some(splitter) = &mut self.splitter else { return };
        let mut found = Found::new(on_packet, self.last_read);
        splitter.flush(|piece| found.piece(piece));
        self.note(found, 0);
    }

    /// Answers and counts what so many `bytes` held.
    fn note<F>(&mut self, found: Found<F>, bytes: usize) {
        let Found { packets, lines, has_text, acks, replies, damaged, .. } = found;
        if !replies.is_empty() {
            // If the peer is gone, the next read will say so.
            let _ = self.handoff.write(&replies);
        }
        let is_understood = packets > 0 || !acks.is_empty() || has_text;
        let mut state = self.handoff.state();
        state.counters.bytes += bytes as u64;
        state.counters.received += packets + lines;
        state.counters.damaged += damaged;
        state.diagnosis.take_if(|_| is_understood);
        drop(state);
        if !acks.is_empty() {
            self.handoff.update(|state| _ = state.awaited_ack.take_if(|seq| acks.contains(seq)));
        }
        self.sample.take_if(|_| is_understood);
    }

    /// Diagnoses bytes that have had their chance to become a frame.
    fn diagnose_if_due(&mut self) {
        let is_due =
            |(bytes, began): &(Vec<u8>, Instant)| bytes.len() >= SAMPLE_SIZE || began.elapsed() > FRAME_TIMEOUT;
        if self.sample.as_ref().is_some_and(is_due) {
            self.diagnose();
        }
    }

    /// Ends the stream. If the peer `broke_off`, a frame under way is damage.
    pub fn finish(mut self, broke_off: bool) {
        self.diagnose();
        if broke_off && (self.deframer.finish().is_some() || !self.partial.is_empty()) {
            self.handoff.state().counters.damaged += 1;
        }
    }

    fn diagnose(&mut self) {
        if let Some((sample, _)) = self.sample.take_if(|(sample, _)| is_telling(sample)) {
            let diagnosis = match self.splitter {
                None => format!("bytes arrive, but no frames: {}", likely_cause(&sample)),
                Some(_) if text::is_readable(&sample) && sample != forwarder::HANDSHAKE => return,
                Some(_) => format!("bytes arrive, but neither text nor frames: {}", likely_cause(&sample)),
            };
            tracing::warn!("{}: {diagnosis}", self.handoff.source);
            self.handoff.state().diagnosis = Some(diagnosis);
        }
    }

    fn find_frames(&mut self, mut bytes: &[u8], found: &mut Found<impl FnMut(&[u8], Arrival)>) {
        while let Some(stretch) = self.deframer.feed(&mut bytes) {
            found.frame(stretch.frame);
        }
    }

    fn find_records(&mut self, bytes: &[u8], found: &mut Found<impl FnMut(&[u8], Arrival)>) {
        self.partial.extend_from_slice(bytes);
        let mut rest = &self.partial[..];
        while let Some(record) = forwarder::parse_record(&mut rest) {
            match record {
                Ok(packet) => found.packet(packet),
                Err(error) => found.damage(error),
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
