//! Joins the node, the queue, the turn and sleep.

use super::frame::{CONTROL_TYPE, Control, Frame, SendError};
use super::options::{Mode, Options};
use super::queue::{Outcome, Queue, Sent};
use super::repeats::{Filter, Stream};
use super::sleep::Sleep;
use super::turn::Turn;
use crate::desync::{CAPACITY, Config, ConfigError, Ignored, Instant, Node, Payload, Slot};
use crate::wire::{am, firing};

/// After this many failed tries a frame's addressee is knocked at, since it may not wake for this node.
const DEAF_AFTER: u8 = 8;

/// What the caller has to do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Nothing: the node has fired, and this is its slot.
    Fired(Slot),
    /// Hand a frame to the radio, and call [`Mac::send_done`] when that has finished with it.
    Transmit {
        /// The frame.
        frame: Frame,
        /// Whether to skip the initial backoff. The check for a clear channel stays.
        at_once: bool,
    },
    /// Switch the radio on or off. It is on at first.
    SetRadio(bool),
}

/// What a message turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Received {
    /// New, and the application's.
    Data,
    /// The same frame again, because its ack was lost.
    Repeat,
    /// A firing or another of the link layer's own messages, or not for this node.
    Consumed,
    /// A firing message that had no effect.
    Ignored(Ignored),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Sending {
    Firing,
    Try,
    Knock,
}

/// One node's link layer.
#[derive(Clone, Debug)]
pub struct Mac<const N: usize = CAPACITY> {
    options: Options,
    /// A firing message that the radio has yet to be given.
    firing: Option<Payload>,
    sending: Option<Sending>,
    radio_on: bool,
    deadline: Instant,
    turn: Turn,
    sleep: Option<Sleep>,
    heard: Filter,
    queue: Queue,
    node: Node<N>,
}

impl Mac {
    /// The link layer of a node that boots at `now`, with its radio on.
    pub fn new(config: Config, options: Options, now: Instant) -> Result<Self, ConfigError> {
        Self::with_capacity(config, options, now)
    }
}

impl<const N: usize> Mac<N> {
    /// The same with [room for `N` neighbours](Node::with_capacity).
    pub fn with_capacity(config: Config, options: Options, now: Instant) -> Result<Self, ConfigError> {
        if options.mode == Mode::Sleep && !options.slotted {
            return Err(ConfigError::SleepWithoutSlots);
        }
        let node = Node::with_capacity(config, now)?;
        Ok(Self {
            options,
            firing: None,
            sending: None,
            radio_on: true,
            deadline: node.next_firing(),
            turn: Turn::default(),
            sleep: (options.mode == Mode::Sleep).then_some(Sleep::NEWCOMER),
            heard: Filter::EMPTY,
            queue: Queue::EMPTY,
            node,
        })
    }

    /// The node whose slots it uses.
    pub fn node(&self) -> &Node<N> {
        &self.node
    }

    /// How many frames have yet to be finished with. There is room for [`QUEUE`](super::QUEUE).
    pub fn waiting(&self) -> usize {
        self.queue.len()
    }

    /// When to [`poll`](Self::poll) again if nothing happens before. It holds once that has returned `None`.
    pub fn deadline(&self) -> Instant {
        self.deadline
    }

    /// Queues `frame` for the node's slot. Frames go out in order.
    pub fn send(&mut self, mut frame: Frame) -> Result<(), SendError> {
        let (limit, found) = (self.options.max_data.into(), frame.payload.len());
        if found > limit {
            return Err(SendError::TooLong { limit, found });
        }
        if matches!(frame.am_type, firing::AM_TYPE | CONTROL_TYPE) {
            return Err(SendError::ReservedType(frame.am_type));
        }
        frame.wants_ack &= frame.dest != am::BROADCAST;
        self.queue.push(frame)
    }

    /// Hands it a message of the node's group whose reception ended at `now`.
    #[inline]
    pub fn receive(&mut self, now: Instant, message: &am::Message) -> Received {
        let is_broadcast = message.dest == am::BROADCAST;
        if !is_broadcast && message.dest != self.node.config().id {
            return Received::Consumed;
        }
        let received = self.take_in(now, message);
        self.linger(now, !is_broadcast);
        received
    }

    /// Tells it that the radio finished with the last [`Step::Transmit`] at `now`. Returns a frame whose fate that decides.
    pub fn send_done(&mut self, now: Instant, sent: Sent) -> Option<(Frame, Outcome)> {
        let sending = self.sending.take()?;
        if sending == Sending::Firing && sent != Sent::Failed {
            self.node.send_done(now);
        }
        self.linger(now, true);
        if sending != Sending::Try {
            return None;
        }
        self.turn.tried(self.queue.succeeded(sent));
        self.queue.tried(sent, |id| self.node.knows(id))
    }

    /// The next thing to do at `now`.
    pub fn poll(&mut self, now: Instant) -> Option<Step> {
        let until_firing = self.node.next_firing().since(now);
        if until_firing <= 0 {
            self.fire(now);
            return Some(Step::Fired(self.node.slot()));
        }
        if self.sending.is_none()
            && let Some((sending, frame)) = self.next_frame(now)
        {
            self.sending = Some(sending);
            // With no backoff, CSMA would deliver nothing.
            let at_once = self.options.skips_backoff() && (self.options.slotted || sending != Sending::Try);
            return Some(Step::Transmit { frame, at_once });
        }

        let (awake, wait) = match &mut self.sleep {
            Some(sleep) if self.sending.is_none() => sleep.plan(now, &self.node),
            _ => (true, until_firing),
        };
        let step = self.node.config().clock.step();
        self.deadline = now.plus((wait.min(until_firing) as u32).next_multiple_of(step) as i32);
        (core::mem::replace(&mut self.radio_on, awake) != awake).then_some(Step::SetRadio(awake))
    }

    #[inline]
    fn take_in(&mut self, now: Instant, message: &am::Message) -> Received {
        let stream = |am_type| Stream { peer: message.src, am_type };
        match message.am_type {
            firing::AM_TYPE => match (self.node.receive(now, message.payload), &mut self.sleep) {
                (Err(ignored), _) => return Received::Ignored(ignored),
                (Ok(()), Some(sleep)) => sleep.heard(now, message.src),
                (Ok(()), None) => {}
            },
            CONTROL_TYPE => match (Control::parse(message.payload), &mut self.sleep) {
                (Some(Control::Separator(am_type)), _) => self.heard.separate(stream(am_type)),
                (Some(Control::Waiver(am_type)), _) => self.heard.waive(stream(am_type)),
                (Some(Control::Knock), Some(sleep)) => sleep.search(),
                _ => {}
            },
            _ if message.dest == am::BROADCAST => return Received::Data,
            am_type => {
                let is_repeat = self.heard.is_repeat(stream(am_type), message.payload, self.node.knows(message.src));
                return if is_repeat { Received::Repeat } else { Received::Data };
            }
        }
        Received::Consumed
    }

    fn linger(&mut self, now: Instant, comes_between: bool) {
        if let Some(sleep) = &mut self.sleep {
            sleep.linger(now, &self.node, self.options.max_data, comes_between);
        }
    }

    fn fire(&mut self, now: Instant) {
        self.turn.open(self.queue.len() > 0);
        if self.firing.is_some() || self.sending == Some(Sending::Firing) {
            self.node.fire_silently(now);
        } else {
            // A timer that came very late finds the radio still off.
            self.firing = Some(self.node.fire(now)).filter(|_| self.radio_on);
        }
        if let Some(sleep) = &mut self.sleep {
            let is_deaf = self.queue.failures() >= DEAF_AFTER;
            sleep.fired(&self.node, self.queue.oldest().filter(|_| is_deaf).map(|frame| frame.dest));
        }
    }

    fn next_frame(&mut self, now: Instant) -> Option<(Sending, Frame)> {
        if let Some(payload) = self.firing.take() {
            return Some((Sending::Firing, Frame::firing(payload)));
        }
        let may_go = |frame: &Frame| {
            let awaits_ack = frame.wants_ack || self.queue.needs_preface();
            self.radio_on
                && (!self.options.slotted || self.turn.admit(frame, awaits_ack, now, &self.node, &self.options))
        };
        if self.queue.oldest().is_some_and(may_go) {
            return Some((Sending::Try, self.queue.next_try()?));
        }
        let sleep = self.sleep.as_mut()?;
        self.turn.close();
        let dest = sleep.take_knock(now).filter(|_| self.radio_on)?;
        Some((Sending::Knock, Control::Knock.frame(dest)))
    }
}
