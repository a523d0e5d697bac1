//! Two link layers, over a radio that loses what it likes. The input is a script: see `docs/fuzzing.md`.

use mdwarf::desync::{Config, Instant};
use mdwarf::mac::{CONTROL_TYPE, Frame, Mac, Mode, Options, Outcome, QUEUE, Received, SendError, Sent, Step};
use mdwarf::wire::am::{BROADCAST, Message};
use mdwarf::wire::firing;

use crate::memory;
use crate::script::{Event, Script};

const DATA_TYPES: [u8; 2] = [7, 8];
/// A stranger whose frames the script writes.
const STRANGER: u16 = 0x5555;
const AIRTIME: u32 = 60;

/// Whatever is lost, each frame is finished with once and in order for its addressee, is passed up at most once, and has been if it is acked.
/// One that arrives is passed up, unless it wants no ack and its waiver was lost.
pub fn check(input: &[u8]) {
    let Script { config, start, events } = Script::new(input);
    let mut options = Options::new([Mode::Stock, Mode::Exact, Mode::Sleep][usize::from(config.beta % 3)]);
    (options.max_data, options.controls_backoff) = (config.max_payload, config.guard % 4 != 3);
    let ticks = start as u32 & !31;
    let end = |id| End::new(config, id, options, ticks);
    let (Some(first), Some(second)) = (end(config.id), end(config.id ^ 1)) else { return };
    if config.id | 1 == STRANGER {
        return;
    }
    let mut pair = Pair { ends: [first, second], ticks, luck: 0 };
    memory::at_most(0, || events.iter().for_each(|event| pair.take(event)));
}

struct End {
    mac: Mac,
    awake: bool,
    /// What its radio has, and when that will have been sent.
    sending: Option<(Frame, u32)>,
    /// What it has queued, oldest first.
    queued: [Option<Frame>; QUEUE],
    /// How often the oldest unicast has been passed up, and the oldest broadcast.
    passed_up: [u32; 2],
    /// For each of the data types, whether its last waiver was lost.
    waiver_lost: [bool; 2],
}

impl End {
    fn new(mut config: Config, id: u16, options: Options, ticks: u32) -> Option<Self> {
        config.id = id;
        let mac = Mac::new(config, options, Instant(ticks)).ok()?;
        Some(Self {
            mac,
            awake: true,
            sending: None,
            queued: Default::default(),
            passed_up: [0; 2],
            waiver_lost: [false; 2],
        })
    }

    fn now(&self, ticks: u32) -> Instant {
        Instant(ticks & !(self.mac.node().config().clock.step() - 1))
    }

    /// The place of the oldest frame for `dest`.
    fn head(&self, dest: u16) -> usize {
        self.queued.iter().flatten().position(|frame| frame.dest == dest).expect("it has queued one")
    }

    fn offer(&mut self, frame: Frame) {
        let (free, limit) =
            (self.queued.iter_mut().find(|place| place.is_none()), self.mac.node().config().max_payload);
        match (self.mac.send(frame.clone()), free) {
            (Ok(()), Some(place)) => *place = Some(frame),
            // The last place is kept from an addressee that does not answer.
            (Err(SendError::Full), _) if self.mac.waiting() >= QUEUE - 1 => {}
            (Err(SendError::TooLong { .. }), _) if frame.payload.len() > limit.into() => {}
            (answer, _) => panic!("{answer:?} with {} frames waiting", self.mac.waiting()),
        }
    }

    fn poll(&mut self, ticks: u32) {
        let now = self.now(ticks);
        for _ in 0..5 {
            match self.mac.poll(now) {
                Some(Step::Transmit { frame, .. }) => {
                    assert!(self.awake && self.sending.is_none(), "it sends on a radio that is off or busy");
                    assert!(
                        !DATA_TYPES.contains(&frame.am_type)
                            || self.queued[self.head(frame.dest)].as_ref() == Some(&frame),
                        "{frame:?} is out of turn"
                    );
                    self.sending = Some((frame, ticks.wrapping_add(AIRTIME)));
                }
                Some(Step::SetRadio(on)) => {
                    assert!(
                        on != self.awake && (on || self.sending.is_none()),
                        "it switches for nothing, or while it sends"
                    );
                    self.awake = on;
                }
                Some(_) => {}
                None => {
                    let (deadline, firing) = (self.mac.deadline(), self.mac.node().next_firing());
                    return assert!(deadline.since(now) > 0 && firing.since(deadline) >= 0, "{deadline:?} at {now:?}");
                }
            }
        }
        panic!("it never runs out of things to do");
    }

    fn finish(&mut self, ticks: u32, sent: Sent) {
        let Some((frame, outcome)) = self.mac.send_done(self.now(ticks), sent) else { return };
        let head = self.head(frame.dest);
        assert_eq!(self.queued[head].take().as_ref(), Some(&frame), "it finishes out of order");
        self.queued[head..].rotate_left(1);
        let passed_up = std::mem::take(&mut self.passed_up[usize::from(frame.dest == BROADCAST)]);
        assert!(
            passed_up <= 1 && (passed_up == 1 || outcome != Outcome::Acked),
            "{outcome:?}, and passed up {passed_up} times"
        );
        assert_ne!(outcome, if frame.wants_ack { Outcome::Sent } else { Outcome::Acked });
    }
}

struct Pair {
    ends: [End; 2],
    ticks: u32,
    /// Two bits for each frame to come, over and over: it gets through, its ack is lost, it is lost, or it is not sent.
    luck: u32,
}

impl Pair {
    fn take(&mut self, event: &Event) {
        let ticks = self.ticks;
        match *event {
            Event::Wait(ticks) => self.wait(ticks),
            Event::Stall(ticks) => self.ticks = self.ticks.wrapping_add(ticks),
            Event::Hear(ref payload) => {
                let end = &mut self.ends[0];
                let am_type = [firing::AM_TYPE, CONTROL_TYPE, DATA_TYPES[0]]
                    [if payload.len() >= 12 { 0 } else { 1 + payload.len() % 2 }];
                let dest = if am_type == firing::AM_TYPE { BROADCAST } else { end.mac.node().config().id };
                // Separators for more AM types than a receiver has room for would rightly let a repeat through.
                let is_flood = am_type == CONTROL_TYPE && payload.get(1).is_some_and(|&separated| separated > 8);
                let payload = if is_flood { &payload[..1] } else { payload };
                end.mac.receive(end.now(ticks), &Message { dest, ..Message::broadcast(STRANGER, am_type, payload) });
            }
            Event::SendDone => self.luck = !self.luck,
            Event::Upset(number) if number & 1 == 1 => self.luck = number >> 1,
            Event::Upset(number) => {
                let (bit, [.., byte, _]) = (|index: u32| number >> index & 1 == 1, number.to_be_bytes());
                let end = &mut self.ends[usize::from(bit(1))];
                let dest = if bit(2) && bit(3) { BROADCAST } else { end.mac.node().config().id ^ 1 };
                let frame =
                    Frame::new(dest, DATA_TYPES[usize::from(bit(4))], &[byte; 114][..(number >> 16) as usize % 115]);
                end.offer(
                    frame.map(|frame| if bit(5) { frame.without_ack() } else { frame }).expect("it fits a frame"),
                );
            }
        }
        self.wait(0);
    }

    fn wait(&mut self, mut left: u32) {
        loop {
            let ticks = self.ticks;
            for from in 0..2 {
                if let Some((frame, _)) =
                    self.ends[from].sending.take_if(|(_, ends)| Instant(ticks).since(Instant(*ends)) >= 0)
                {
                    self.carry(from, &frame);
                }
            }
            self.ends.iter_mut().for_each(|end| end.poll(ticks));
            let due = self
                .ends
                .iter()
                .flat_map(|end| [Some(end.mac.deadline().0), end.sending.as_ref().map(|&(_, ends)| ends)]);
            let step = due.flatten().map(|due| due.wrapping_sub(ticks)).min().expect("there are deadlines");
            self.ticks = ticks.wrapping_add(step.min(left));
            let Some(rest) = left.checked_sub(step) else { return };
            left = rest;
        }
    }

    fn carry(&mut self, from: usize, frame: &Frame) {
        let [sender, receiver] = self.ends.get_disjoint_mut([from, 1 - from]).expect("there are two");
        self.luck = self.luck.rotate_right(2);
        let (luck, message) = (self.luck & 3, frame.message(sender.mac.node().config().id));
        let arrives = luck < 2 && receiver.awake;
        let kind = usize::from(frame.dest == BROADCAST);
        sender.passed_up[kind] +=
            u32::from(arrives && receiver.mac.receive(receiver.now(self.ticks), &message) == Received::Data);
        let place = |am_type| DATA_TYPES.iter().position(|&data| data == am_type);
        if let (CONTROL_TYPE, &[1, am_type, 1]) = (frame.am_type, message.payload) {
            sender.waiver_lost[place(am_type).expect("it waives only what it sends")] = !arrives;
        } else if let Some(place) = place(frame.am_type).filter(|_| arrives && sender.passed_up[kind] == 0) {
            assert!(!frame.wants_ack && sender.waiver_lost[place], "{frame:?} arrived, and was dropped");
        }
        let sent = if arrives && luck == 0 && frame.wants_ack { Sent::Acked } else { Sent::Unacked };
        sender.finish(self.ticks, if luck == 3 { Sent::Failed } else { sent });
    }
}
