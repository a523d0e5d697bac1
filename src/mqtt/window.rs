//! Publications from when they leave the outbox until the broker has accepted or rejected them, across connections.

use std::collections::VecDeque;
use std::time::Duration;

use tokio::time::Instant;

use super::connection::{Connection, TooLarge};
use super::error::Failure;
use super::publication::{Kind, Publication};
use super::reason::Reason;
use super::suspects::Suspects;

/// How many publications may await their acknowledgement, and so how many may come twice after a lost connection.
const SIZE: usize = 100;
/// The pauses before each repeat of a publication, while the broker's reason against it may pass.
const RETRY_PAUSES: [Duration; 3] = [Duration::from_millis(500), Duration::from_secs(1), Duration::from_secs(2)];
/// A broker answers in order. One that answers what was sent this much later has ignored a publication.
const ACK_TIMEOUT: Duration = Duration::from_secs(10);

#[derive(Clone, Copy)]
enum Stage {
    Ready,
    PausedUntil(Instant),
    InFlight { id: u16, since: Instant },
}

struct Slot {
    publication: Publication,
    stage: Stage,
    retries: usize,
}

impl Slot {
    fn new(publication: Publication) -> Self {
        Self { publication, stage: Stage::Ready, retries: 0 }
    }

    fn is_in_flight(&self) -> bool {
        matches!(self.stage, Stage::InFlight { .. })
    }
}

/// A publication that has left the window, and the cause if it was rejected.
pub type Settled = (Publication, Result<(), String>);

#[derive(Default)]
pub struct Window {
    slots: VecDeque<Slot>,
    settled: VecDeque<Settled>,
    suspects: Suspects,
    /// How many more go one at a time, so that another hang-up shows which was its cause.
    singly: usize,
    /// Whether the broker has accepted anything on the latest connection.
    pub has_accepted: bool,
}

impl Window {
    pub fn has_room(&self) -> bool {
        self.slots.len() < SIZE
    }

    pub fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.slots.iter().any(|slot| slot.publication.kind == kind)
    }

    pub fn push(&mut self, publication: Publication) {
        self.slots.push_back(Slot::new(publication));
    }

    pub fn pop_settled(&mut self) -> Option<Settled> {
        self.settled.pop_front()
    }

    /// Starts on a new connection, with `states` ahead of the rest and in place of any older ones.
    pub fn restart(&mut self, states: impl DoubleEndedIterator<Item = Publication>) {
        let has_suspects = self.slots.iter().any(Slot::is_in_flight);
        self.slots.retain(|slot| !slot.publication.is_retained());
        self.slots.iter_mut().for_each(|slot| slot.stage = Stage::Ready);
        states.rev().for_each(|state| self.slots.push_front(Slot::new(state)));
        (self.singly, self.has_accepted) = (if has_suspects { self.slots.len() } else { 0 }, false);
    }

    /// Gives `connection` all that may go now. Returns when a repeat is due.
    pub fn send(&mut self, connection: &mut Connection) -> Option<Instant> {
        let (now, mut in_flight) = (Instant::now(), self.slots.iter().filter(|slot| slot.is_in_flight()).count());
        let (mut place, mut next_repeat) = (0, None::<Instant>);
        while let Some(Slot { publication, stage, .. }) = self.slots.get_mut(place)
            && in_flight < if self.singly > 0 { 1 } else { connection.limits.in_flight }
        {
            match *stage {
                Stage::InFlight { .. } => place += 1,
                Stage::PausedUntil(due) if now < due => {
                    next_repeat = Some(next_repeat.map_or(due, |other| other.min(due)));
                    place += 1;
                }
                _ if self.suspects.is_banned(publication, now) => {
                    self.settle(place, Err("it keeps rejecting the like".into()));
                }
                _ if self.singly == 0 && self.suspects.has_precedent(publication) => self.singly = in_flight + 1,
                _ => match connection.publish(publication) {
                    Ok(id) => (*stage, in_flight) = (Stage::InFlight { id, since: now }, in_flight + 1),
                    Err(TooLarge) => {
                        self.settle(place, Err(format!("over its limit of {} bytes", connection.limits.packet_size)));
                    }
                },
            }
        }
        next_repeat
    }

    pub fn acknowledged(&mut self, id: u16, reason: Reason) {
        let sent = self.slots.iter().enumerate().find_map(|(place, slot)| match slot.stage {
            Stage::InFlight { id: own, since } if own == id => Some((place, since)),
            _ => None,
        });
        let Some((place, since)) = sent else { return };
        if reason.is_success() {
            self.suspects.accepted(&self.slots[place].publication);
            self.has_accepted = true;
            // The broker's refusals do pass, as under a limit on the rate, so those so far count against no other.
            if self.slots[place].retries > 0 {
                self.slots.iter_mut().for_each(|slot| slot.retries = slot.retries.min(1));
            }
            self.settle(place, Ok(()));
        } else if reason.is_lasting() || !self.repeat(place) {
            self.settle(place, Err(reason.to_string()));
        }
        self.answered_up_to(since);
    }

    /// The broker has answered something that was sent at `sent_at`.
    pub fn answered_up_to(&mut self, sent_at: Instant) {
        let is_ignored =
            |slot: &Slot| matches!(slot.stage, Stage::InFlight { since, .. } if since + ACK_TIMEOUT < sent_at);
        while let Some(place) = self.slots.iter().position(is_ignored) {
            if !self.repeat(place) {
                self.suspects.rejected(&self.slots[place].publication, Instant::now());
                self.settle(place, Err("it never acknowledges it".into()));
            }
        }
    }

    /// Notes the end of a connection. Returns whether a publication is the likely cause, and not the broker.
    pub fn lost(&mut self, failure: &Failure) -> bool {
        let (is_telling, cause) = match failure {
            Failure::HungUp => (self.has_accepted, "it hangs up on it".into()),
            Failure::Disconnected(reason) => (self.has_accepted && reason.is_lasting(), reason.to_string()),
            _ => return false,
        };
        let in_flight: Vec<usize> = (0..self.slots.len()).filter(|&place| self.slots[place].is_in_flight()).collect();
        if let [place] = in_flight[..]
            && self.suspects.hung_up_on(&self.slots[place].publication, is_telling)
        {
            // A broker that hangs up on everything must not get a topic banned, which would cost its whole backlog.
            if self.has_accepted || self.slots[place].publication.is_retained() {
                self.suspects.rejected(&self.slots[place].publication, Instant::now());
            }
            self.settle(place, Err(cause));
            return true;
        }
        is_telling && !in_flight.is_empty()
    }

    /// Has it sent again later, if that is allowed. A state is not, since it could then follow a newer one.
    fn repeat(&mut self, place: usize) -> bool {
        let slot = &mut self.slots[place];
        let pause = RETRY_PAUSES.get(slot.retries).filter(|_| !slot.publication.is_retained());
        let Some(&pause) = pause else { return false };
        (slot.stage, slot.retries) = (Stage::PausedUntil(Instant::now() + pause), slot.retries + 1);
        true
    }

    fn settle(&mut self, place: usize, outcome: Result<(), String>) {
        self.singly = self.singly.saturating_sub(1);
        self.settled.extend(self.slots.remove(place).map(|slot| (slot.publication, outcome)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_the_broker_ignores_is_repeated_and_then_rejected() {
        let (mut window, since) = (Window::default(), Instant::now());
        window.push(Publication::new(Kind::FromMote, "a".into(), "x"));
        for _ in 0..=RETRY_PAUSES.len() {
            window.slots[0].stage = Stage::InFlight { id: 1, since };
            window.answered_up_to(since + ACK_TIMEOUT);
            assert!(window.slots[0].is_in_flight());
            window.answered_up_to(since + 2 * ACK_TIMEOUT);
            assert!(!window.slots.iter().any(Slot::is_in_flight));
        }
        assert!(window.is_empty() && window.pop_settled().is_some_and(|(_, outcome)| outcome.is_err()));
    }

    #[test]
    fn only_a_broker_that_takes_something_else_gets_a_topic_banned() {
        for has_accepted in [false, true] {
            let (mut window, since) = (Window { has_accepted, ..Window::default() }, Instant::now());
            let packet = Publication::new(Kind::FromMote, "a".into(), "x");
            (0..SIZE).for_each(|_| window.push(packet.clone()));
            while let Some(first) = window.slots.front_mut() {
                first.stage = Stage::InFlight { id: 1, since };
                window.lost(&Failure::HungUp);
            }
            assert_eq!(window.suspects.is_banned(&packet, since), has_accepted);
        }
    }

    #[test]
    fn a_limit_on_the_rate_slows_a_backlog_and_drops_none_of_it() {
        let (mut window, since, over_quota) = (Window::default(), Instant::now(), Reason(0x97));
        (0..SIZE).for_each(|_| window.push(Publication::new(Kind::FromMote, "a".into(), "x")));
        while !window.is_empty() {
            (0..).zip(&mut window.slots).for_each(|(id, slot)| slot.stage = Stage::InFlight { id, since });
            (0..SIZE as u16).for_each(|id| window.acknowledged(id, if id < 2 { Reason::SUCCESS } else { over_quota }));
        }
        assert_eq!(window.settled.iter().filter(|(_, outcome)| outcome.is_ok()).count(), SIZE);
    }
}
