use super::{Action, Input, SlotEvent};
use crate::desync::{CAPACITY, Config, ConfigError, Counters, Instant, Node};
use crate::sim::engine::{Fault, Frame, Mote, Now, Request, Stimulus};
use crate::wire::{am, firing};

/// A [`Node`] with a timer and a radio: what `MDwarfP` is in nesC.
#[derive(Clone, Debug)]
pub struct RustMote<const N: usize = CAPACITY> {
    /// Whether it wakes at the end of each slot. Only data traffic needs that, and it doubles the timers.
    closes_slots: bool,
    in_slot: bool,
    radio_busy: bool,
    timer: Option<Instant>,
    node: Node<N>,
}

impl RustMote {
    /// A mote that has yet to boot.
    pub fn new(config: Config) -> Result<Self, ConfigError> {
        Self::with_capacity(config, true)
    }
}

impl<const N: usize> RustMote<N> {
    pub(crate) fn with_capacity(config: Config, closes_slots: bool) -> Result<Self, ConfigError> {
        Ok(Self {
            closes_slots,
            in_slot: false,
            radio_busy: false,
            timer: None,
            node: Node::with_capacity(config, Instant(0))?,
        })
    }

    /// The algorithm's state.
    pub fn node(&self) -> &Node<N> {
        &self.node
    }

    /// What the node has had to leave aside.
    pub fn counters(&self) -> Counters {
        self.node.counters()
    }

    /// Handles `input` when the clock shows `ticks`, and appends what the mote does to `actions`.
    pub fn step(&mut self, ticks: u64, input: Input, actions: &mut Vec<Action>) {
        let mut requests = Vec::new();
        self.handle(ticks, input.into(), &mut requests);
        actions.extend(Action::all_of(requests));
    }

    #[inline]
    fn handle<T: From<SlotEvent>>(&mut self, ticks: u64, stimulus: Stimulus, requests: &mut Vec<Request<T>>) {
        let ticks = ticks & !u64::from(self.node.config().clock.step() - 1);
        let now = Instant(ticks as u32);
        match stimulus {
            Stimulus::Boot => {
                self.node = Node::with_capacity(*self.node.config(), now).expect("`new` checked the settings")
            }
            Stimulus::Timer => self.wake(now, requests),
            Stimulus::SendDone { .. } => {
                self.radio_busy = false;
                self.node.send_done(now);
            }
            Stimulus::Receive { message, .. } if is_firing_for(self.node.config(), &message) => {
                // The node counts what it ignores.
                let _ = self.node.receive(now, message.payload);
            }
            Stimulus::Receive { .. } | Stimulus::Serial(_) | Stimulus::ChannelBusy | Stimulus::Button { .. } => {}
        }

        let (slot_end, firing) = (self.node.slot().end, self.node.next_firing());
        let due = if self.in_slot && firing.since(slot_end) > 0 { slot_end } else { firing };
        if self.timer.replace(due) != Some(due) {
            requests.push(Request::SetTimer(ticks + due.since(now).max(0) as u64));
        }
    }

    fn wake<T: From<SlotEvent>>(&mut self, now: Instant, requests: &mut Vec<Request<T>>) {
        self.timer = None;
        if std::mem::take(&mut self.in_slot) {
            return requests.push(Request::Note(SlotEvent::Closed.into()));
        }
        self.in_slot = self.closes_slots;
        if std::mem::replace(&mut self.radio_busy, true) {
            self.node.fire_silently(now);
        } else {
            let payload = self.node.fire(now);
            let message = am::Message::broadcast(self.node.config().id, firing::AM_TYPE, &payload);
            requests.extend(Frame::new(message).map(Request::Send));
        }
        requests.push(Request::Note(SlotEvent::Opened { settled: self.node.slot().settled }.into()));
    }
}

/// Whether TinyOS's radio stack would pass `message` up as a firing, on a node with `config`.
#[inline]
pub fn is_firing_for(config: &Config, message: &am::Message) -> bool {
    message.am_type == firing::AM_TYPE
        && message.group == am::DEFAULT_GROUP
        && (message.dest == am::BROADCAST || message.dest == config.id)
        && message.payload.len() <= config.max_payload.into()
}

impl<const N: usize, T: From<SlotEvent>> Mote<T> for RustMote<N> {
    fn react(&mut self, now: Now, stimulus: Stimulus, requests: &mut Vec<Request<T>>) -> Result<(), Fault> {
        self.handle(now.ticks, stimulus, requests);
        Ok(())
    }
}
