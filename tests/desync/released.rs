//! A model of the first release's link layer, in one network with today's.

use std::collections::{HashMap, VecDeque};

use mdwarf::desync::{Instant, Node, Payload};
use mdwarf::mac::{CONTROL_TYPE, Frame, Mode, Outcome, Sent, Step};
use mdwarf::wire::am::{BROADCAST, Message};
use mdwarf::wire::firing;

use crate::air::{AIRTIME, Air, Link, PERIOD, TYPE, config};

/// It knows nothing of notices. It sends right after its firing, as if everyone listened then. Asleep, it wakes for each
/// neighbour's every firing, and for a moment after each frame. It searches and knocks only as a newcomer.
struct Released {
    node: Node,
    sleeps: bool,
    is_on: bool,
    firings: u32,
    firing: Option<Payload>,
    /// Whether the radio has a frame, and if so whether that is data.
    sending: Option<bool>,
    /// The tries that are left of its turn.
    tries: u8,
    queue: VecDeque<Frame>,
    knock: Option<(u16, Instant)>,
    /// When each neighbour's next firing message ends.
    expected: HashMap<u16, Instant>,
    linger_until: Instant,
    deadline: Instant,
}

impl Released {
    const EARLY: i32 = 96 + AIRTIME + 30;
    const LINGER: i32 = AIRTIME + 60;

    fn new(id: usize, mode: Mode, now: Instant) -> Self {
        Self {
            node: Node::new(config(id as u16), now).unwrap(),
            sleeps: mode == Mode::Sleep,
            is_on: true,
            firings: 0,
            firing: None,
            sending: None,
            tries: 0,
            queue: VecDeque::new(),
            knock: None,
            expected: HashMap::new(),
            linger_until: now,
            deadline: now,
        }
    }

    fn next_frame(&mut self, now: Instant) -> Option<Frame> {
        if let Some(payload) = self.firing.take() {
            return Frame::new(BROADCAST, firing::AM_TYPE, &payload).ok();
        }
        if self.tries > 0 && !self.queue.is_empty() {
            self.tries -= 1;
            return self.queue.front().cloned();
        }
        self.tries = 0;
        let (dest, _) = self.knock.take_if(|(_, due)| now.since(*due) >= 0)?;
        Some(Frame::new(dest, CONTROL_TYPE, &[2, 0]).ok()?.without_ack())
    }
}

impl Link for Released {
    fn node(&self) -> &Node {
        &self.node
    }

    fn deadline(&self) -> Instant {
        self.deadline
    }

    fn send(&mut self, frame: Frame) -> bool {
        self.queue.push_back(frame);
        true
    }

    fn receive(&mut self, now: Instant, message: &Message) -> bool {
        self.linger_until = now.plus(Self::LINGER);
        if let Some(Ok(firing)) = firing::Firing::in_message(message) {
            self.node.receive(now, message.payload).unwrap();
            self.expected.insert(message.src, now.plus(PERIOD + i32::from(firing.header.shift) / 2));
            self.knock = (self.sleeps && self.firings < 12).then_some((message.src, now.plus(64)));
        }
        message.am_type == TYPE
    }

    fn send_done(&mut self, now: Instant, sent: Sent) -> Option<(Frame, Outcome)> {
        self.linger_until = now.plus(Self::LINGER);
        if !self.sending.take()? {
            self.node.send_done(now);
            return None;
        }
        let outcome = if sent == Sent::Acked { Outcome::Acked } else { Outcome::Sent };
        Some((self.queue.pop_front_if(|frame| sent == Sent::Acked || !frame.wants_ack)?, outcome))
    }

    fn poll(&mut self, now: Instant) -> Option<Step> {
        if now == self.node.next_firing() {
            (self.firing, self.tries, self.firings) = (Some(self.node.fire(now)), 4, self.firings + 1);
        }
        if self.sending.is_none()
            && let Some(frame) = self.next_frame(now)
        {
            self.sending = Some(frame.am_type == TYPE);
            return Some(Step::Transmit { frame, at_once: true });
        }
        for end in self.expected.values_mut().filter(|end| now.since(**end) >= 30) {
            *end = end.plus(PERIOD);
        }
        let firings = self.expected.values().map(|end| (end.since(now) - Self::EARLY, end.since(now) + 30));
        let own = self.node.next_firing().since(now);
        let knock = self.knock.map_or(0, |(_, due)| due.since(now));
        let spans: Vec<_> = firings.chain([(own - 192, own), (0, self.linger_until.since(now)), (0, knock)]).collect();
        let edges = spans.iter().flat_map(|&(start, end)| [start, end]).filter(|&edge| edge > 0);
        self.deadline = now.plus(edges.min().unwrap());
        let listens = spans.iter().any(|&(start, end)| start <= 0 && end > 0);
        let is_on = listens || !self.sleeps || self.firings < 12 || self.sending.is_some();
        (std::mem::replace(&mut self.is_on, is_on) != is_on).then_some(Step::SetRadio(is_on))
    }
}

#[test]
fn released_motes_join_and_exchange_every_kind_of_frame_in_every_mode() {
    for mode in [Mode::Stock, Mode::Exact, Mode::Sleep] {
        let mut air = Air::settled(mode, 5, 96);
        air.add(Released::new(5, mode, air.now));
        air.run(150 * PERIOD);
        for node in 0..6 {
            assert!((0..6).all(|id| usize::from(id) == node || air.knows(node, id) == Some(true)), "{mode:?}: {node}");
            assert!(air.stations[node].link.node().slot().settled, "{mode:?}: {node}");
        }
        air.clear();
        for count in 0..30 {
            for (from, to) in [(0, 5), (5, 0)] {
                let frame = Frame::new([to, to, BROADCAST][usize::from(count % 3)], TYPE, &[count]).unwrap();
                assert!(air.stations[from].link.send(if count % 3 == 0 { frame } else { frame.without_ack() }));
            }
            air.run_until(9 * PERIOD, |air| air.stations[0].finished.len() > count.into()).unwrap();
            // A pause that today's addressee would wait through, or a long one.
            air.run(if count % 2 == 0 { PERIOD / 20 } else { 13 * PERIOD });
        }
        for station in [&air.stations[0], &air.stations[5]] {
            assert!(station.passed_up.concat().into_iter().eq(0..30), "{mode:?}: {:?}", station.passed_up);
            assert_eq!(station.wasted_tries, 0, "{mode:?}");
        }
        let heard = |sender| air.stations[3].firings_heard.iter().filter(|&&id| id == sender).count();
        assert_eq!(heard(5) > 4 * heard(4), mode == Mode::Sleep, "today's motes still rest beside it");
    }
}
