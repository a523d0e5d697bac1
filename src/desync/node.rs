use super::baselines::{Desync, Lightweight};
use super::plus::{self, Plus};
use super::slot::{SlotTracker, Surroundings};
use super::table::{self, Table};
use super::{Algorithm, Config, ConfigError, Instant, Neighbour, Slot, force};
use crate::wire::firing::{self, Firing, Header};
use crate::wire::{self, ieee802154};

/// A firing message, to be broadcast with AM type [`firing::AM_TYPE`].
pub type Payload = heapless::Vec<u8, { ieee802154::MAX_PAYLOAD }>;

const MAX_LIST: usize = firing::entries_that_fit(ieee802154::MAX_PAYLOAD);
/// The mean time from a firing to the end of its transmission in TinyOS, in ticks, until the node has its own figure.
const FIRST_USUAL_DELAY: u16 = 224;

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

#[derive(Clone, Debug)]
enum Rule {
    AbsorbedForces,
    SummedForces,
    Plus(Plus),
    Desync(Desync),
    Lightweight(Lightweight),
}

/// One node of a desynchronizing network.
///
/// Call [`fire`](Self::fire) when [`next_firing`](Self::next_firing) comes, [`send_done`](Self::send_done) when the
/// radio has sent that message, and [`receive`](Self::receive) for each firing message heard.
#[derive(Clone, Debug)]
pub struct Node {
    config: Config,
    rule: Rule,
    /// An instant of phase 0. It only ever advances by whole periods.
    origin: Instant,
    /// The last firing and what followed from it. Before the first, the boot.
    slot: Slot,
    next_firing: Instant,
    seq: u8,
    /// Messages to go until the next one with a list.
    list_in: u8,
    /// Whether the last firing's message is still with the radio.
    sending: bool,
    last_delay: Option<u16>,
    /// A running mean of `last_delay`.
    usual_delay: u16,
    /// In this period, a neighbour's list had this node in it.
    listed: bool,
    /// In this period, a neighbour's complete list did not.
    left_out: bool,
    slots: SlotTracker,
    counters: Counters,
    table: Table,
}

impl Node {
    /// A node that boots at `now`. It listens for a period before it first fires.
    pub fn new(config: Config, now: Instant) -> Result<Self, ConfigError> {
        config.check()?;
        let rule = match config.algorithm {
            Algorithm::MDwarf if config.absorb => Rule::AbsorbedForces,
            Algorithm::MDwarf | Algorithm::Dwarf => Rule::SummedForces,
            Algorithm::MDwarfPlus => Rule::Plus(Plus::new(config.id)),
            Algorithm::Desync | Algorithm::ExtDesync => Rule::Desync(Desync::default()),
            Algorithm::Lightweight => Rule::Lightweight(Lightweight::new(config.id)),
        };
        Ok(Self {
            config,
            rule,
            origin: now,
            slot: Slot { start: now, end: now, settled: false },
            next_firing: now.plus(config.period.ticks() as i32),
            seq: 0,
            list_in: 0,
            sending: false,
            last_delay: None,
            usual_delay: FIRST_USUAL_DELAY,
            listed: false,
            left_out: false,
            slots: SlotTracker::default(),
            counters: Counters::default(),
            table: Table::default(),
        })
    }

    /// The settings.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// When to fire next: between half a period and one and a half after the last firing.
    ///
    /// Under DESYNC and EXT-DESYNC it changes on [`receive`](Self::receive) too.
    pub fn next_firing(&self) -> Instant {
        self.next_firing
    }

    /// The slot that the last firing opened. It is empty before the first.
    pub fn slot(&self) -> Slot {
        self.slot
    }

    /// The nodes known within two hops, in order of id.
    pub fn neighbours(&self) -> impl ExactSizeIterator<Item = Neighbour> {
        let phases = self.table.phases_from(self.own_phase());
        let entries = self.table.entries().iter().zip(phases);
        entries.map(|(entry, phase)| Neighbour { id: entry.id, phase, direct: entry.is_direct() })
    }

    /// What the node has had to leave aside.
    pub fn counters(&self) -> Counters {
        self.counters
    }

    /// Fires at `now`: decides the next firing, opens a slot, and returns the message to broadcast at once.
    pub fn fire(&mut self, now: Instant) -> Payload {
        let header = self.advance(now);
        self.sending = true;

        let lists = self.config.relays() && self.list_in == 0;
        self.list_in = self.list_in.checked_sub(1).unwrap_or(self.config.beta);
        let room = if lists { firing::entries_that_fit(self.config.max_payload.into()) } else { 0 };
        let own = self.own_phase();
        let list = self.table.next_list::<MAX_LIST>(room);
        let entries = list.iter().map(|entry| firing::Entry { id: entry.id, phase: entry.phase.wrapping_sub(own) });
        let mut buffer = [0; ieee802154::MAX_PAYLOAD];
        let message = header.emit(entries, &[], &mut buffer).expect("the list fits, and is no longer than the total");
        Payload::from_slice(message).expect("a payload is as large as the buffer")
    }

    /// Fires at `now` without a message, for when the radio still holds the last one.
    pub fn fire_silently(&mut self, now: Instant) {
        self.advance(now);
    }

    /// Tells the node that the radio finished sending its message at `now`. Leave it out if the sending failed.
    pub fn send_done(&mut self, now: Instant) {
        if core::mem::take(&mut self.sending) {
            let delay = self.config.clock.centre(now).since(self.slot.start);
            self.last_delay = u16::try_from(delay).ok().filter(|&delay| delay != u16::MAX);
            if let Some(delay) = self.last_delay {
                self.usual_delay = ((7 * u32::from(self.usual_delay) + u32::from(delay) + 4) / 8) as u16;
            }
        }
    }

    /// Hands the node the payload of a firing message whose reception ended at `now`.
    ///
    /// An error is for the log: the node has counted it, and carries on.
    #[inline]
    pub fn receive(&mut self, now: Instant, payload: &[u8]) -> Result<(), Ignored> {
        self.learn(self.config.clock.centre(now), payload).inspect_err(|ignored| {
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

    fn advance(&mut self, now: Instant) -> Header {
        let Config { id, period, clock, .. } = self.config;
        self.origin = now.plus(-now.since(self.origin).rem_euclid(period.ticks() as i32));
        self.table.age();
        let own = self.phase_at(now);
        let unheard = core::mem::take(&mut self.left_out) & !core::mem::take(&mut self.listed);

        let wanted = match &mut self.rule {
            Rule::AbsorbedForces => force::absorbed_move(self.table.phases_from(own)),
            Rule::SummedForces => force::summed_move(self.table.phases_from(own)),
            Rule::Plus(plus) => plus.decide(own, &self.table),
            Rule::Lightweight(lightweight) => lightweight.decide(own, &self.table),
            Rule::Desync(desync) => {
                desync.fired(own);
                0
            }
        };
        let moved = period.timeable(wanted, clock);
        self.next_firing = now.plus(period.ticks() as i32 + moved);

        let neighbours = self.table.entries().len() as u8;
        let surroundings =
            Surroundings { room: self.room_after(own), moved: moved.unsigned_abs(), neighbours, unheard };
        self.slot = self.slots.slot_at(now, surroundings, &self.config);

        let seq = self.seq;
        self.seq = seq.wrapping_add(1);
        self.sending = false;
        Header {
            seq,
            sender: id,
            period: period.binary_millis(),
            shift: period.phase_of(moved) as i16,
            last_delay: self.last_delay.take(),
            total: self.table.direct_count(),
        }
    }

    /// Ticks from the firing at phase `own` to the next one within two hops.
    fn room_after(&self, own: u16) -> u32 {
        let period = self.config.period;
        let phases = self.table.phases_from(own).zip(self.table.entries());
        let Some((phase, next)) = phases.min_by_key(|&(phase, _)| phase) else { return period.ticks() };
        // Without the extension, a phase is late by the radio's delay on each hop that it came over.
        let delays = match self.rule {
            Rule::Plus(_) => 0,
            _ if next.is_direct() => 1,
            _ => 2,
        };
        period.ticks_of(phase).saturating_sub(delays * u32::from(self.usual_delay))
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

        let heard = self.phase_at(now);
        let entry = self.table.admit_heard(sender).ok_or(Ignored::TableFull { sender })?;
        if entry.was_heard_this_period() && entry.seq == header.seq {
            return Err(Ignored::Repeat { sender });
        }
        let (fired, shift) = match self.rule {
            Rule::Plus(_) => {
                let usual_delay = period.phase_of(self.usual_delay.into());
                (plus::true_firing(entry, &header, heard, usual_delay, period), header.shift)
            }
            _ => (heard, 0),
        };
        entry.phase = fired.wrapping_add_signed(shift);
        entry.heard_and_shifted = heard.wrapping_add_signed(shift);
        entry.mark_heard(header.seq);

        if self.config.relays() {
            self.learn_list(&message, fired);
        }
        match &mut self.rule {
            Rule::Desync(_) => self.move_to_midpoint(now, heard),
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
        let lifetime = table::report_lifetime(lists_per_rotation * (u16::from(self.config.beta) + 1));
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

    fn move_to_midpoint(&mut self, now: Instant, heard: u16) {
        let Config { period, clock, .. } = self.config;
        let (own, two_hop) = (self.own_phase(), self.config.relays().then_some(&self.table));
        if let Rule::Desync(desync) = &mut self.rule
            && let Some(shift) = desync.heard(heard, own, two_hop)
        {
            let next_firing = self.slot.start.plus(period.ticks() as i32 + period.timeable(shift, clock));
            // A firing heard late in the period can ask for a moment that has passed.
            if next_firing.since(now) > 0 {
                self.next_firing = next_firing;
            }
        }
    }

    fn own_phase(&self) -> u16 {
        self.phase_at(self.slot.start)
    }

    #[inline]
    fn phase_at(&self, instant: Instant) -> u16 {
        self.config.period.phase_of(instant.since(self.origin))
    }
}
