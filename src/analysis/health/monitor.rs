//! Takes in packets.

use std::collections::BTreeMap;
use std::time::Duration;

use super::history::History;
use super::jitter::Timings;
use super::network::SAFE_GAP;
use super::sequence::Arrival;
use super::track::Track;
use super::{MAX_LINKS, MAX_NODES};
use crate::wire::{self, am::Message, firing::Firing};

/// Time stamps may be out of order by this many seconds. Further back, the clock has been set.
const DISORDER: f64 = 1.0;

/// Follows a network's firing messages, in bounded memory, and [reports](Self::report) on it at any point.
#[derive(Clone, Debug)]
pub struct Monitor {
    pub(super) tracks: BTreeMap<u16, Track>,
    pub(super) timings: Timings,
    pub(super) history: History,
    pub(super) tally: Tally,
    /// The group of the first firing message. Nodes of another group are another network.
    pub(super) group: Option<u8>,
    /// The first time stamp of a firing message.
    pub(super) start: Option<f64>,
    /// In seconds, and never going back. Without time stamps, the firings themselves drive it.
    pub(super) now: f64,
    /// What is added to time stamps, to make up for each time that their clock was set back.
    correction: f64,
    room_for_links: usize,
    /// The sender and the time of the latest firing message.
    latest: Option<(u16, f64)>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tally {
    pub firings: u64,
    pub malformed: u64,
    pub first_malformed: Option<wire::Error>,
    pub other_groups: BTreeMap<u8, u64>,
    pub clock_resets: u64,
    pub is_over_limits: bool,
}

impl Default for Monitor {
    fn default() -> Self {
        Self::new()
    }
}

impl Monitor {
    /// A monitor that has seen nothing.
    pub fn new() -> Self {
        Self {
            tracks: BTreeMap::new(),
            timings: Timings::default(),
            history: History::default(),
            tally: Tally::default(),
            group: None,
            start: None,
            now: 0.0,
            correction: 0.0,
            room_for_links: MAX_LINKS,
            latest: None,
        }
    }

    /// Takes in a message that arrived at `time`. Of one that is not a firing message, only the time matters.
    pub fn observe(&mut self, message: &Message<'_>, time: Option<Duration>) {
        let time = time.map(|time| self.advance(time));
        match Firing::in_message(message) {
            None => {}
            Some(_) if self.group.is_some_and(|group| group != message.group) => {
                *self.tally.other_groups.entry(message.group).or_default() += 1;
            }
            Some(Err(error)) => {
                self.tally.malformed += 1;
                self.tally.first_malformed.get_or_insert(error);
            }
            Some(Ok(firing)) => {
                self.group = Some(message.group);
                self.start = self.start.or(time);
                self.tally.firings += 1;
                self.hear(&firing, time);
                if let Some(time) = time {
                    self.note_company(firing.header.sender, time);
                }
            }
        }
    }

    /// Tells the monitor that it has listened until `time`, so that it notices nodes that have stopped.
    pub fn listened_until(&mut self, time: Duration) {
        self.advance(time);
    }

    /// How many well-formed firing messages of the network it has seen.
    pub fn firings(&self) -> u64 {
        self.tally.firings
    }

    fn advance(&mut self, time: Duration) -> f64 {
        let step_back = self.now - (time.as_secs_f64() + self.correction);
        if step_back > DISORDER {
            self.correction += step_back;
            self.tally.clock_resets += 1;
            self.tracks.values_mut().for_each(Track::forget_times);
        }
        let time = time.as_secs_f64() + self.correction;
        self.now = self.now.max(time);
        time
    }

    fn note_company(&mut self, sender: u16, time: f64) {
        let close =
            self.latest.replace((sender, time)).filter(|&(other, then)| other != sender && time - then < SAFE_GAP);
        for id in close.into_iter().flat_map(|(other, _)| [other, sender]) {
            self.tracks.entry(id).and_modify(|track| track.in_company_at = Some(time));
        }
    }

    fn hear(&mut self, firing: &Firing<'_>, time: Option<f64>) {
        let (arrival, sender) = (Arrival { header: firing.header, time }, firing.header.sender);
        let Some(track) = admit(&mut self.tracks, sender, &mut self.tally) else { return };
        let now = track
            .heard_at
            .filter(|_| self.start.is_none())
            .map_or(self.now, |then| self.now.max(then + arrival.period()));
        if !track.hear(arrival, now, &mut self.timings) {
            return;
        }
        self.now = now;
        self.tally.is_over_limits |= !track.lists.update(firing, &mut self.room_for_links);

        let (fired, periods_per_list) = (time.and(track.latest_firing()), track.periods_per_list());
        if let Some(fired) = fired {
            self.history.push(sender, firing.header.period, fired);
        }
        let clock_step = track.lateness.lasting(now, arrival.period());
        for entry in firing.entries() {
            let before = fired.map(|fired| fired - (1.0 - f64::from(entry.phase) / 65536.0) * arrival.period());
            if let Some(listed) = admit(&mut self.tracks, entry.id, &mut self.tally)
                && listed.hear_of(before, firing.header.period, periods_per_list, now)
                && let Some(before) = before
            {
                self.history.push(entry.id, firing.header.period, before);
            }
        }
        // All follow the clock at once, or the slots would seem uneven for a period.
        if let Some(seconds) = clock_step {
            let is_behind = |track: &&mut Track| track.lateness.seconds().is_some() || !track.is_heard(now);
            self.tracks.values_mut().filter(is_behind).for_each(|track| track.follow_clock(seconds));
        }
    }
}

fn admit<'t>(tracks: &'t mut BTreeMap<u16, Track>, id: u16, tally: &mut Tally) -> Option<&'t mut Track> {
    let has_room = tracks.len() < MAX_NODES || tracks.contains_key(&id);
    tally.is_over_limits |= !has_room;
    has_room.then(|| tracks.entry(id).or_default())
}
