//! What is known of a network, in bounded memory.

mod counter;
mod fields;
mod node;
mod rate;
mod unit;

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

pub use fields::{Field, MAX_FIELDS};
pub use node::Node;

use self::fields::Catalogue;
use self::rate::Rate;
use crate::analysis::health::{Monitor, Report, Thresholds};
use crate::capture::Record;
use crate::message::{Decoder, Marks, PrintfLines};
use crate::wire::am::Message;

/// How many nodes are listed. The packets of any more are still shown.
pub const MAX_NODES: usize = 4096;
/// How many of the latest packets are kept, for their list and for the chart.
pub const MAX_PACKETS: usize = 30_000;
/// How many of the latest lines are kept, of printf text and of the log.
pub const MAX_LINES: usize = 2000;

/// After this long without more, printf text is shown although its line has not ended.
const PRINTF_TIMEOUT: Duration = Duration::from_secs(2);

/// How a [`Model`] reads packets.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Names and fields for packets.
    pub decoder: Decoder,
    /// Where findings begin.
    pub thresholds: Thresholds,
    /// The field that says which node a message is from. Default: `origin` or `sender`, and else the AM source.
    pub node_field: Option<String>,
    /// The field that counts a node's messages. Default: one with a usual name, such as `seq` or `count`.
    pub counter_field: Option<String>,
}

/// What to say of the place that packets come from.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Feed {
    /// Its name.
    pub name: String,
    /// What it is doing.
    pub state: FeedState,
    /// Its damaged frames.
    pub damaged: u64,
    /// How often it was lost.
    pub outages: u64,
    /// What is wrong with it.
    pub trouble: Option<String>,
}

/// What a [`Feed`] is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum FeedState {
    /// A link whose peer is there.
    #[default]
    Connected,
    /// A link that waits for its peer.
    Away,
    /// A capture, this many times faster than it was recorded.
    Playing(f64),
    /// No more will come.
    Ended,
}

/// When something came: by the model's clock, and by its own time stamp if it has one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Moment {
    pub at: Duration,
    pub stamp: Option<Duration>,
}

#[derive(Clone, Debug)]
pub struct Packet {
    pub moment: Moment,
    /// The node and the AM type, if it is an Active Message.
    pub kind: Option<(u16, u8)>,
    pub bytes: Box<[u8]>,
}

impl Packet {
    pub fn message(&self) -> Option<Message<'_>> {
        Record { packet: &self.bytes, time: None }.message()
    }
}

#[derive(Clone, Debug)]
pub struct Printed {
    pub moment: Moment,
    pub node: u16,
    pub text: String,
}

/// The nodes, the latest packets and text, and the network's health.
#[derive(Clone, Debug)]
pub struct Model {
    /// The caller keeps this up to date.
    pub feed: Feed,
    pub(super) options: Options,
    pub(super) now: Duration,
    pub(super) total: Rate,
    pub(super) nodes: BTreeMap<u16, Node>,
    pub(super) has_more_nodes: bool,
    pub(super) packets: VecDeque<Packet>,
    pub(super) printed: VecDeque<Printed>,
    pub(super) log: VecDeque<String>,
    pub(super) catalogue: Catalogue,
    pub(super) report: Option<Report>,
    monitor: Monitor,
    printf: PrintfLines,
    last_printf: Moment,
}

impl Model {
    /// A model that has seen nothing.
    pub fn new(options: Options) -> Self {
        let (feed, now, total, nodes, has_more_nodes, packets, printed, log) = Default::default();
        let (catalogue, report, monitor, printf, last_printf) = Default::default();
        Self {
            feed,
            options,
            now,
            total,
            nodes,
            has_more_nodes,
            packets,
            printed,
            log,
            catalogue,
            report,
            monitor,
            printf,
            last_printf,
        }
    }

    /// Sets the model's clock, which may start anywhere and never goes back. Ages and rates are by this clock.
    pub fn advance(&mut self, now: Duration) {
        self.now = self.now.max(now);
        if self.now - self.last_printf.at > PRINTF_TIMEOUT {
            self.end_printf_lines();
        }
    }

    /// Takes in a packet that has come just now.
    pub fn observe(&mut self, record: Record) {
        let (moment, message) = (Moment { at: self.now, stamp: record.time }, record.message());
        self.total.count(self.now);
        let kind = message.map(|message| (self.observe_message(&message, moment), message.am_type));
        keep(&mut self.packets, Packet { moment, kind, bytes: record.packet.into() }, MAX_PACKETS);
    }

    /// Returns the node that it is from.
    fn observe_message(&mut self, message: &Message, moment: Moment) -> u16 {
        self.monitor.observe(message, moment.stamp);
        let decoded = self.options.decoder.decode(message);
        self.catalogue.note(message, decoded);
        if let Some(text) = decoded.and_then(|decoded| decoded.printf()) {
            self.last_printf = moment;
            self.printf.push(message.src, text, print_into(&mut self.printed, moment));
        }
        let marks = Marks::of(decoded, self.options.node_field.as_deref(), self.options.counter_field.as_deref());
        let id = marks.node.unwrap_or(message.src);
        if self.nodes.len() < MAX_NODES || self.nodes.contains_key(&id) {
            self.nodes.entry(id).or_default().hear(message, marks.counter, self.now);
        } else {
            self.has_more_nodes = true;
        }
        id
    }

    /// Brings the findings and the slots up to date. In a large network that takes a while, so it is not done unasked.
    pub fn assess(&mut self) {
        if let Some(Moment { at, stamp: Some(stamp) }) = self.packets.back().map(|packet| packet.moment) {
            self.monitor.listened_until(stamp.saturating_add(self.now - at));
        }
        if self.feed.state == FeedState::Ended {
            self.end_printf_lines();
        }
        self.report = self.monitor.report(self.options.thresholds);
    }

    /// Adds a line to the log's page.
    pub fn log(&mut self, line: &str) {
        keep(&mut self.log, line.trim_end().into(), MAX_LINES);
    }

    fn end_printf_lines(&mut self) {
        self.printf.flush(print_into(&mut self.printed, self.last_printf));
    }
}

fn print_into(lines: &mut VecDeque<Printed>, moment: Moment) -> impl FnMut(u16, &str) {
    move |node, text| keep(lines, Printed { moment, node, text: text.into() }, MAX_LINES)
}

fn keep<T>(latest: &mut VecDeque<T>, item: T, most: usize) {
    if latest.len() == most {
        latest.pop_front();
    }
    latest.push_back(item);
}
