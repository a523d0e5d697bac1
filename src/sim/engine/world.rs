//! Motes on the simulator's nodes.

use std::collections::{BTreeMap, VecDeque};
use std::num::NonZeroU32;

use super::{Event, EventKind, Fate, Fault, Frame, Mote, Now, Request, Simulator, Stimulus, Time};

/// A [`Simulator`] with a [`Mote`] on each node, and a queue before each radio.
///
/// The caller takes each event, looks at it, and [passes it on](Self::pass_on). A node needs no mote: it can be a radio
/// that the caller alone listens and sends with.
#[derive(Debug)]
pub struct World<N> {
    simulator: Simulator,
    nodes: Vec<Node<N>>,
    requests: Vec<Request<N>>,
    notes: VecDeque<N>,
}

#[derive(Debug)]
struct Node<N> {
    mote: Option<Box<dyn Mote<N>>>,
    waiting: VecDeque<(Frame, Sender)>,
    with_radio: Option<Sender>,
    /// The last sequence number that it got from each sender.
    sequences: BTreeMap<usize, NonZeroU32>,
}

impl<N> Node<N> {
    fn new() -> Self {
        Self { mote: None, waiting: VecDeque::new(), with_radio: None, sequences: BTreeMap::new() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Sender {
    Mote,
    Caller,
}

impl<N> World<N> {
    /// A world with no motes yet.
    pub fn new(simulator: Simulator) -> Self {
        let nodes = (0..simulator.topology().len()).map(|_| Node::new()).collect();
        Self { simulator, nodes, requests: Vec::new(), notes: VecDeque::new() }
    }

    /// As [`Simulator::add_node`].
    #[cfg(feature = "nesc")]
    pub(in crate::sim) fn add_node(&mut self, id: u16, noise: super::Noise) {
        self.simulator.add_node(id, noise);
        self.nodes.push(Node::new());
    }

    /// The clocks and radios.
    #[inline]
    pub fn simulator(&self) -> &Simulator {
        &self.simulator
    }

    /// The same, to switch nodes on and off.
    pub fn simulator_mut(&mut self) -> &mut Simulator {
        &mut self.simulator
    }

    /// Advances to the next event before `end`. If there is none, advances to `end`.
    #[inline(always)]
    pub fn next_event(&mut self, end: Time) -> Option<Event> {
        self.simulator.next_event(end)
    }

    /// Puts `mote` on `node`, until that is switched off. Call it at [`EventKind::Booted`], before passing that on.
    pub fn install(&mut self, node: usize, mote: Box<dyn Mote<N>>) {
        self.nodes[node].mote = Some(mote);
    }

    /// Lets the node's mote react to `event`, and does what it asks.
    #[inline]
    pub fn pass_on(&mut self, Event { node, kind }: Event) -> Result<(), Fault> {
        let now = self.now_at(node);
        let Node { mote, waiting, with_radio, sequences } = &mut self.nodes[node];
        let stimulus = match kind {
            EventKind::Received { from } => {
                let frame = self.simulator.frame(from);
                let is_duplicate = frame.sequence.is_some_and(|number| sequences.insert(from, number) == Some(number));
                (!is_duplicate)
                    .then(|| Stimulus::Receive { message: frame.message(), strength: self.simulator.strength(node) })
            }
            EventKind::ChannelBusy => (*with_radio == Some(Sender::Mote)).then_some(Stimulus::ChannelBusy),
            EventKind::Timer => Some(Stimulus::Timer),
            EventKind::Booted => Some(Stimulus::Boot),
            EventKind::SendDone(fate) => {
                let is_for_mote = with_radio.take() == Some(Sender::Mote) && fate != Fate::Unsent;
                is_for_mote.then_some(Stimulus::SendDone { acked: fate == Fate::Acked })
            }
            EventKind::Stopped => {
                (*mote, *with_radio) = (None, None);
                sequences.clear();
                waiting.retain(|&(_, sender)| sender == Sender::Caller);
                None
            }
            EventKind::Transmitting => None,
        };
        let outcome = mote
            .as_mut()
            .zip(stimulus)
            .map_or(Ok(()), |(mote, stimulus)| mote.react(now, stimulus, &mut self.requests));
        if !self.requests.is_empty() || !waiting.is_empty() {
            self.carry_out_requests(node);
        }
        outcome
    }

    /// Lets the mote on `node` react to something that did not come from the simulator. Says whether there is a mote.
    pub fn stimulate(&mut self, node: usize, stimulus: Stimulus) -> Result<bool, Fault> {
        let now = self.now_at(node);
        let Some(mote) = &mut self.nodes[node].mote else { return Ok(false) };
        let outcome = mote.react(now, stimulus, &mut self.requests);
        self.carry_out_requests(node);
        outcome.map(|()| true)
    }

    /// Lets `act` make requests for `node`, as its mote would.
    #[inline]
    #[cfg(feature = "nesc")]
    pub(in crate::sim) fn act<T>(&mut self, node: usize, act: impl FnOnce(Now, &mut Vec<Request<N>>) -> T) -> T {
        let outcome = act(self.now_at(node), &mut self.requests);
        self.carry_out_requests(node);
        outcome
    }

    #[inline]
    pub(in crate::sim) fn has_notes(&self) -> bool {
        !self.notes.is_empty()
    }

    /// The oldest note that has yet to be taken. A mote's notes are kept even if it then fails.
    #[inline]
    pub fn take_note(&mut self) -> Option<N> {
        self.notes.pop_front()
    }

    /// Queues a frame of the caller's own at the radio of `node`. A mote there is told nothing of it.
    pub fn send(&mut self, node: usize, frame: Frame) {
        self.enqueue(node, frame, Sender::Caller);
        self.feed_radio(node);
    }

    /// Whether the frame in the radio of `node` is one that [`send`](Self::send) was given.
    pub fn is_sending_for_caller(&self, node: usize) -> bool {
        self.nodes[node].with_radio == Some(Sender::Caller)
    }

    /// How many frames `node` has yet to finish sending.
    pub fn unsent(&self, node: usize) -> usize {
        self.nodes[node].waiting.len() + usize::from(self.nodes[node].with_radio.is_some())
    }

    /// Forgets the frames that wait for the radio of `node`.
    pub fn drop_waiting(&mut self, node: usize) {
        self.nodes[node].waiting.clear();
    }

    #[inline]
    fn now_at(&self, node: usize) -> Now {
        Now { ticks: self.simulator.clock(node), time: self.simulator.now() }
    }

    fn carry_out_requests(&mut self, node: usize) {
        let mut requests = std::mem::take(&mut self.requests);
        for request in requests.drain(..) {
            match request {
                Request::Send(frame) => self.enqueue(node, frame, Sender::Mote),
                Request::Amend(frame) => match &mut self.nodes[node] {
                    Node { with_radio: Some(Sender::Mote), .. } => self.simulator.amend(node, &frame),
                    Node { waiting, .. } => {
                        let own = waiting.iter_mut().find(|(_, sender)| *sender == Sender::Mote);
                        own.into_iter().for_each(|(oldest, _)| oldest.amend(&frame));
                    }
                },
                Request::SetTimer(ticks) => self.simulator.set_timer(node, ticks),
                Request::SetRadio(on) => {
                    // A frame that was asked for before this is the radio's already.
                    self.feed_radio(node);
                    self.simulator.set_radio(node, on);
                }
                Request::SetAddress { address, group } => self.simulator.set_address(node, address, group),
                Request::BackOff(symbols) => self.simulator.back_off(node, symbols),
                Request::Note(note) => self.notes.push_back(note),
            }
        }
        self.requests = requests;
        self.feed_radio(node);
    }

    /// An idle radio takes it at once, so most nodes never touch their queues.
    #[inline]
    fn enqueue(&mut self, node: usize, frame: Frame, sender: Sender) {
        if self.unsent(node) == 0 && self.simulator.is_radio_on(node) {
            self.nodes[node].with_radio = self.simulator.send(node, frame).is_ok().then_some(sender);
        } else {
            self.nodes[node].waiting.push_back((frame, sender));
        }
    }

    #[inline]
    fn feed_radio(&mut self, node: usize) {
        let Node { waiting, with_radio, .. } = &mut self.nodes[node];
        if with_radio.is_none()
            && self.simulator.is_radio_on(node)
            && let Some((frame, sender)) = waiting.pop_front()
        {
            *with_radio = self.simulator.send(node, frame).is_ok().then_some(sender);
        }
    }
}
