//! A rule with a timer, a radio and the firing message.

use super::delay::MeanDelay;
use super::node::{Neighbour, Node, Reception, TURN};
use super::rule::{NamedRule, Rule};
use crate::desync::{Config, TICKS_PER_SECOND};
use crate::sim::engine::{Fault, Frame, Mote, Now, Radio, Request, Stimulus, Time};
use crate::sim::mote::{Note, SlotEvent, is_firing_for};
use crate::wire::firing::{self, Firing, Header};
use crate::wire::{am, ieee802154};

/// `sendDone` comes this many ticks after the end of the frame.
const SEND_DONE_LAG: u64 = 5;
/// A firing counts as settled after this many intervals in a row, each within the guard of the one before.
const STEADY_INTERVALS: u8 = 3;

/// All that it takes to start a rule on one node.
#[derive(Clone, Debug)]
pub struct RuleSetup {
    rule: NamedRule,
    network_size: usize,
    has_lowest_id: bool,
    /// The run's.
    seed: u64,
    delay: MeanDelay,
}

impl RuleSetup {
    pub fn new(rule: &NamedRule, radio: &Radio, network_size: usize, has_lowest_id: bool, seed: u64) -> Self {
        Self { rule: rule.clone(), network_size, has_lowest_id, seed, delay: MeanDelay::of(radio) }
    }

    pub fn name(&self) -> &str {
        self.rule.name()
    }

    pub fn start(&self, config: Config) -> Box<dyn Mote<Note>> {
        let seed = self.seed.rotate_left(16) ^ u64::from(config.id);
        Box::new(RuleMote {
            rule: self.rule.start(),
            node: Node::new(config, self.network_size, self.has_lowest_id, seed),
            setup: self.clone(),
            period_ms: Time::from(config.period).as_millis(),
            last_firing: 0,
            last_interval: 0,
            steady_intervals: 0,
            seq: 0,
            sending_since: None,
            last_delay: None,
        })
    }
}

/// Its own times are in ticks.
#[derive(Debug)]
struct RuleMote {
    rule: Box<dyn Rule>,
    node: Node,
    setup: RuleSetup,
    period_ms: f64,
    last_firing: u64,
    last_interval: u64,
    steady_intervals: u8,
    seq: u8,
    /// The firing whose message the radio has.
    sending_since: Option<u64>,
    last_delay: Option<u16>,
}

impl RuleMote {
    fn fire(&mut self, ticks: u64, requests: &mut Vec<Request<Note>>) -> Result<(), Fault> {
        self.node.forget_the_silent();
        self.node.next_firing = self.node.now + 1.0;
        self.rule.fire(&mut self.node);

        let frame = self.take_message()?;
        // While the radio holds the last message, the node fires without one.
        if self.sending_since.is_none() {
            self.sending_since = Some(ticks);
            requests.push(Request::Send(frame));
        }
        let interval = ticks - std::mem::replace(&mut self.last_firing, ticks);
        let guard = u64::from(self.node.config.guard) * u64::from(TICKS_PER_SECOND / 1024);
        let is_steady = interval.abs_diff(std::mem::replace(&mut self.last_interval, interval)) <= guard;
        self.steady_intervals = if is_steady { self.steady_intervals.saturating_add(1) } else { 0 };
        requests.push(Request::Note(SlotEvent::Opened { settled: self.steady_intervals >= STEADY_INTERVALS }.into()));
        Ok(())
    }

    fn take_message(&mut self) -> Result<Frame, Fault> {
        let (Config { id, period, max_payload, .. }, len) = (self.node.config, self.node.message_len());
        if len > max_payload.into() {
            return Err(self.fault(&format!("made a message of {len} bytes, and the payload limit is {max_payload}")));
        }
        let node = &mut self.node;
        let phase_of = |time: f64| ((time - node.now) * TURN).round() as i64 as u16;
        let header = Header {
            seq: self.seq,
            sender: id,
            period: period.binary_millis(),
            shift: phase_of(node.next_firing) as i16,
            last_delay: self.last_delay.take(),
            total: node.neighbours().len().max(node.listed.len()).try_into().unwrap_or(u8::MAX),
        };
        let entries = node.listed.iter().map(|listed| firing::Entry { id: listed.id, phase: phase_of(listed.fired) });
        let mut buffer = [0; ieee802154::MAX_PAYLOAD];
        let payload = header.emit(entries, &node.trailer, &mut buffer)?;
        node.listed.clear();
        node.trailer.clear();
        self.seq = self.seq.wrapping_add(1);
        Ok(Frame::new(am::Message::broadcast(id, firing::AM_TYPE, payload)).expect("both hold a radio's payload"))
    }

    fn receive(&mut self, message: &am::Message) {
        let Config { id, period, clock, .. } = self.node.config;
        if is_firing_for(&self.node.config, message)
            && let Some(Ok(firing)) = Firing::in_message(message)
            && firing.header.period == period.binary_millis()
            && firing.header.sender != id
        {
            // A coarse clock is half a step behind on average.
            let heard = self.node.now + f64::from(clock.step() / 2) / f64::from(period.ticks());
            let fired = heard - self.setup.delay.millis(message.payload.len()) / self.period_ms;
            let sender = Neighbour { id: firing.header.sender, fired };
            self.node.remember(sender);
            self.rule.hear(&mut self.node, &Reception { sender, message: firing });
        }
    }

    fn fault(&self, what: &str) -> Fault {
        format!("on node {}, the rule {} {what}", self.node.id(), self.setup.name()).into()
    }
}

impl Mote<Note> for RuleMote {
    fn react(&mut self, now: Now, stimulus: Stimulus, requests: &mut Vec<Request<Note>>) -> Result<(), Fault> {
        let (step, period) = (u64::from(self.node.config.clock.step()), f64::from(self.node.config.period.ticks()));
        let ticks = now.ticks & !(step - 1);
        (self.node.now, self.node.shared_now) = (ticks as f64 / period, now.time.as_millis() / self.period_ms);
        let planned = self.node.next_firing;
        match stimulus {
            Stimulus::Timer => self.fire(ticks, requests)?,
            Stimulus::SendDone { .. } => {
                let fired = self.sending_since.take().filter(|&fired| fired == self.last_firing);
                self.last_delay =
                    fired.and_then(|fired| (ticks + step / 2 - fired).saturating_sub(SEND_DONE_LAG).try_into().ok());
            }
            Stimulus::Receive { message, .. } => self.receive(&message),
            Stimulus::Boot | Stimulus::Serial(_) | Stimulus::ChannelBusy | Stimulus::Button { .. } => {}
        }

        let wanted = self.node.next_firing;
        if !wanted.is_finite() {
            return Err(self.fault(&format!("asked to fire at {wanted}")));
        }
        if wanted != planned || matches!(stimulus, Stimulus::Boot | Stimulus::Timer) {
            let due = ((wanted * period / step as f64).round() as u64).saturating_mul(step).max(ticks + step);
            requests.push(Request::SetTimer(due));
        }
        Ok(())
    }
}
