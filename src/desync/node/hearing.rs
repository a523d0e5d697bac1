//! What a node makes of the messages that it hears.

use super::{Node, Rule};
use crate::desync::{Config, Instant, plus};
use crate::wire;
use crate::wire::firing::{Firing, Header};

/// TinyOS's mean time from `send` to the end of a frame with no payload, in ticks. Each payload byte adds one.
const USUAL_DELAY: i32 = 189;

/// Why a message had no effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say what each variant and field means")]
pub enum Ignored {
    #[error(transparent)]
    Malformed(#[from] wire::Error),
    #[error("node {sender} has a period of {period}/1024 s, which is not ours")]
    OtherPeriod { sender: u16, period: u16 },
    #[error("another node has our id")]
    OwnId,
    #[error("the same firing of node {sender} came twice")]
    Repeat { sender: u16 },
    #[error("no room for node {sender}: the table is full of one-hop neighbours")]
    TableFull { sender: u16 },
}

/// What a node has had to leave aside. The counts wrap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Messages that did not parse.
    pub malformed: u32,
    /// Messages with another period.
    pub other_period: u32,
    /// Messages with this node's id as their sender.
    pub own_id: u32,
    /// Messages that came twice.
    pub repeats: u32,
    /// Senders and listed neighbours that the table had no room for.
    pub table_full: u32,
}

impl<const N: usize> Node<N> {
    /// Hands the node the payload of a firing message whose reception ended at `now`.
    ///
    /// An error is for the log: the node has counted it, and carries on.
    #[inline]
    pub fn receive(&mut self, now: Instant, payload: &[u8]) -> Result<(), Ignored> {
        self.learn(self.config.clock.centre(now), payload).inspect_err(|ignored| {
            self.heard_stranger |= matches!(ignored, Ignored::OtherPeriod { .. } | Ignored::OwnId);
            let counter = match ignored {
                Ignored::Malformed(_) => &mut self.counters.malformed,
                Ignored::OtherPeriod { .. } => &mut self.counters.other_period,
                Ignored::OwnId => &mut self.counters.own_id,
                Ignored::Repeat { .. } => &mut self.counters.repeats,
                Ignored::TableFull { .. } => &mut self.counters.table_full,
            };
            *counter = counter.wrapping_add(1);
        })
    }

    #[inline]
    fn learn(&mut self, now: Instant, payload: &[u8]) -> Result<(), Ignored> {
        let message = Firing::parse(payload)?;
        let header @ Header { sender, .. } = message.header;
        let period = self.config.period;
        if header.period != period.binary_millis() {
            return Err(Ignored::OtherPeriod { sender, period: header.period });
        }
        if sender == self.config.id {
            return Err(Ignored::OwnId);
        }

        // The paper has a firing heard at the instant that it happens. Left in, the radio's delay would push every
        // node forward for ever, and twice as hard from two hops away.
        let likely_firing = now.plus(-USUAL_DELAY - payload.len() as i32);
        let (heard, mut fired) = (self.phase_at(now), self.phase_at(likely_firing));
        let entry = self.table.admit_heard(sender).ok_or(Ignored::TableFull { sender })?;
        if entry.is_repeat(header.seq, self.patience) {
            return Err(Ignored::Repeat { sender });
        }
        if let Rule::Plus(_) = self.rule {
            fired = plus::track(entry, &header, heard, fired, &self.config);
        } else {
            entry.phase = fired;
        }
        entry.mark_heard(header.seq, self.patience);

        if self.config.relays() {
            self.learn_list(&message, fired);
        }
        match &mut self.rule {
            Rule::Desync(_) => self.move_to_midpoint(now, likely_firing),
            Rule::Lightweight(lightweight) => lightweight.heard_degree(header.total),
            _ => {}
        }
        Ok(())
    }

    /// Takes in the neighbours that `message` lists relative to its sender's firing, at phase `fired`.
    #[inline]
    fn learn_list(&mut self, message: &Firing, fired: u16) {
        let (count, total) = (message.entries().len() as u8, message.header.total);
        let lists_per_rotation = u16::from(total.div_ceil(count.max(1)));
        let lifetime = self.patience.for_report(lists_per_rotation * (u16::from(self.config.beta) + 1));
        let (mut cursor, mut has_us) = (0, false);
        for listed in message.entries() {
            if listed.id == self.config.id {
                has_us = true;
            } else if let Some(entry) = self.table.admit_reported(listed.id, &mut cursor) {
                entry.mark_reported(fired.wrapping_add(listed.phase), lifetime);
            } else {
                self.counters.table_full = self.counters.table_full.wrapping_add(1);
            }
        }
        self.listed |= has_us;
        self.left_out |= !has_us && count == total;
    }

    fn move_to_midpoint(&mut self, now: Instant, heard: Instant) {
        let Config { period, clock, .. } = self.config;
        let (own, after_own) = (self.own_phase(), heard.since(self.slot.start) >= 0);
        let heard = self.phase_at(heard);
        if let Rule::Desync(desync) = &mut self.rule
            && let Some(shift) = desync.heard(heard, after_own, own, &self.table)
        {
            let next_firing = self.slot.start.plus(period.ticks() as i32 + period.timeable(shift, clock));
            // A firing heard late in the period can ask for a moment that has passed.
            if next_firing.since(now) > 0 {
                self.next_firing = next_firing;
            }
        }
    }
}
