//! The link layers under test, behind one interface.

use mdwarf::desync::{Config, Instant};
use mdwarf::mac::{CONTROL_TYPE, Frame, MOST_TRIES, Mac, Options, Outcome, Received, Sent, Step};
use mdwarf::sim::engine::{Mote, Now, Request, Stimulus, Strength};
use mdwarf::sim::mote::{LinkSettings, NescMote, NescProgram, SlotEvent};
use mdwarf::wire::am::{BROADCAST, Message};
use mdwarf::wire::firing;

#[derive(Clone, Copy)]
pub enum Input<'a> {
    Timer,
    Offer(&'a Frame),
    Receive(Message<'a>),
    SendDone { acked: bool },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Output {
    Fired,
    Transmit(Frame),
    SetRadio(bool),
    SetTimer(u64),
    PassedUp,
    Finished(Outcome),
}

/// One that has booted. Times are in ticks, and whole milliseconds.
pub trait Station {
    fn react(&mut self, now: u64, input: Input) -> Vec<Output>;
}

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    Rust,
    Nesc(&'a NescProgram),
    /// Receives as the first release does.
    ReleasedReceiver,
}

impl Kind<'_> {
    pub fn boot(self, config: Config, options: Options, now: u64) -> Box<dyn Station> {
        let mac = || Mac::new(config, options, Instant(now as u32)).unwrap();
        match self {
            Self::Rust => Box::new(mac()),
            Self::ReleasedReceiver => Box::new((mac(), ReleasedFilter::default())),
            Self::Nesc(program) => {
                let mote = NescMote::start_with_link(program, config, LinkSettings::new(options, true)).unwrap();
                Box::new(Nesc { mote, has_booted: false })
            }
        }
    }
}

/// A frame as far as the air shows it.
pub fn on_air(mut frame: Frame) -> Frame {
    frame.tries = MOST_TRIES;
    frame
}

impl Station for Mac {
    fn react(&mut self, ticks: u64, input: Input) -> Vec<Output> {
        let (now, mut outputs) = (Instant(ticks as u32), Vec::new());
        match input {
            Input::Timer => {}
            Input::Offer(frame) => self.send(frame.clone()).unwrap(),
            Input::Receive(message) => {
                outputs.extend((self.receive(now, &message) == Received::Data).then_some(Output::PassedUp));
            }
            Input::SendDone { acked } => {
                let finished = self.send_done(now, if acked { Sent::Acked } else { Sent::Unacked });
                outputs.extend(finished.map(|(_, outcome)| Output::Finished(outcome)));
            }
        }
        outputs.extend(std::iter::from_fn(|| self.poll(now)).map(|step| match step {
            Step::Transmit { frame, .. } => Output::Transmit(on_air(frame)),
            Step::SetRadio(on) => Output::SetRadio(on),
            _ => Output::Fired,
        }));
        outputs.push(Output::SetTimer(ticks + self.deadline().since(now) as u64));
        outputs
    }
}

/// `nesc/test/promise`. Its first input boots it.
struct Nesc {
    mote: NescMote,
    has_booted: bool,
}

impl Station for Nesc {
    fn react(&mut self, ticks: u64, input: Input) -> Vec<Output> {
        let stimulus = match input {
            Input::Timer if !std::mem::replace(&mut self.has_booted, true) => Stimulus::Boot,
            Input::Timer => Stimulus::Timer,
            Input::Offer(frame) => {
                Stimulus::Serial(frame.message(if frame.wants_ack { frame.tries.into() } else { 0 }))
            }
            Input::Receive(message) => Stimulus::Receive { message, strength: Strength::from_dbm(-60) },
            Input::SendDone { acked } => Stimulus::SendDone { acked },
        };
        let mut requests = Vec::new();
        self.mote.react(Now { ticks, ..Now::default() }, stimulus, &mut requests).unwrap();
        let output = |request| match request {
            Request::Send(sent) => {
                let frame = Frame::new(sent.message().dest, sent.message().am_type, sent.message().payload).unwrap();
                Some(Output::Transmit(if sent.wants_ack() { frame } else { frame.without_ack() }))
            }
            Request::SetTimer(ticks) => Some(Output::SetTimer(ticks)),
            Request::SetRadio(on) => Some(Output::SetRadio(on)),
            Request::Note(SlotEvent::Opened { .. }) => Some(Output::Fired),
            Request::Note(SlotEvent::Delivered) => Some(Output::PassedUp),
            Request::Note(SlotEvent::Finished(outcome)) => Some(Output::Finished(outcome)),
            _ => None,
        };
        requests.into_iter().filter_map(output).collect()
    }
}

/// For each sender and AM type, the fingerprint of the last frame or `None` after a separator. The latest is last.
#[derive(Default)]
pub struct ReleasedFilter(Vec<((u16, u8), Option<u16>)>);

impl ReleasedFilter {
    pub const STREAMS: usize = 16;

    pub fn passes_up(&mut self, message: &Message, mac: &Mac) -> bool {
        let (am_type, print) = match (message.am_type, message.payload) {
            (CONTROL_TYPE, &[1, am_type, ..]) => (am_type, None),
            (CONTROL_TYPE | firing::AM_TYPE, _) => return false,
            _ if message.dest == BROADCAST => return true,
            (am_type, payload) => {
                let add = |print: u16, &byte| print.wrapping_mul(33).wrapping_add(u16::from(byte));
                (am_type, Some(payload.iter().fold(payload.len() as u16, add)))
            }
        };
        let stream = (message.src, am_type);
        let last = self.0.iter().position(|&(known, _)| known == stream).map(|index| self.0.remove(index).1);
        if print.is_none() || last.is_some() || mac.node().neighbours().any(|other| other.id == message.src) {
            self.0.push((stream, print));
            self.0.drain(..self.0.len().saturating_sub(Self::STREAMS));
        }
        print.is_some() && last != Some(print)
    }
}

impl Station for (Mac, ReleasedFilter) {
    fn react(&mut self, now: u64, input: Input) -> Vec<Output> {
        let (mac, filter) = self;
        let passes_up = matches!(input, Input::Receive(message) if filter.passes_up(&message, mac));
        let others = mac.react(now, input).into_iter().filter(|output| *output != Output::PassedUp);
        others.chain(passes_up.then_some(Output::PassedUp)).collect()
    }
}
