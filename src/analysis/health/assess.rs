//! From what a monitor remembers to a report.

use std::collections::BTreeMap;
use std::time::Duration;

use super::motion::Motion;
use super::network::Network;
use super::sequence::seconds;
use super::track::Track;
use super::{Finding, Monitor, Node, OneWayLink, Report, Status, in_ms};
use crate::analysis::slots::SlotStats;

/// Slots are uneven when their error is over this part of an even share, as in the simulator...
const UNEVEN_SHARE: f64 = 0.1;
/// ...and over what a receiver's own time stamps may add, in seconds.
const STAMP_ERROR: f64 = 0.005;
/// A clock is wrong when it differs from the others' by this part. A crystal is good to 0.01%.
const CLOCK_TOLERANCE: f64 = 0.005;
/// How many intervals it takes for the radio's delays to average out of a measured period.
const INTERVALS_FOR_RATE: u64 = 20;
/// Fewer events than this may be chance.
pub(super) const SEVERAL: u64 = 5;

/// Where a finding begins.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Thresholds {
    /// Nodes within two hops conflict when they fire closer than this. By default it is 30 ms, or a quarter of an
    /// even share where that is less.
    pub min_gap: Option<Duration>,
    /// The share of a node's messages that may be lost. By default it is 0.1.
    pub max_loss: f64,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self { min_gap: None, max_loss: 0.1 }
    }
}

impl Thresholds {
    fn is_lossy(self, lost: u64, heard: u64) -> bool {
        lost >= SEVERAL && lost as f64 > self.max_loss * (lost as f64 + heard as f64)
    }
}

impl Monitor {
    /// The state of the network now, or `None` if no firing message has come.
    pub fn report(&self, thresholds: Thresholds) -> Option<Report> {
        let (group, period, timed) = (self.group?, self.period()?, self.is_timed());
        let network = Network::new(
            self.members(period).collect(),
            seconds(period),
            timed.then_some(self.now),
            self.lacks_lists(),
        );
        let slots = network.slots();
        let stats: SlotStats = slots.values().copied().collect();
        let even = seconds(period) / network.len() as f64;
        let is_measurable = slots.len() == network.len() && network.is_all_within_two_hops();
        let rmse = stats.rms_error(even).filter(|_| is_measurable);

        let nodes: Vec<Node> =
            self.tracks.iter().map(|(&id, track)| self.node(id, track, period, timed, slots.get(&id))).collect();
        let conflicts = network.conflicts(thresholds.min_gap.map(|gap| gap.as_secs_f64()));
        let one_way_links = self.one_way_links();
        let is_mismatched = |node: &&Node| node.heard > 0 && node.period_ms != in_ms(seconds(period));

        let mut findings: Vec<Finding> = conflicts.iter().copied().map(Finding::Conflict).collect();
        let is_exact = timed && nodes.iter().all(|node| node.status != Status::Listed);
        let uneven = rmse.filter(|&rmse| is_exact && rmse > STAMP_ERROR.max(UNEVEN_SHARE * even));
        findings.extend(uneven.map(|rmse| Finding::UnevenSlots { rmse_ms: in_ms(rmse), even_ms: in_ms(even) }));
        // A node that is alone wanders on purpose.
        let in_company = self.members(period).filter(|(_, track)| track.lists.total() > 0);
        let motion = Motion::of(in_company.map(|(id, track)| (id, &track.moves)), seconds(period));
        findings.extend(motion.iter().flat_map(|motion| motion.findings.clone()));
        findings.extend(one_way_links.iter().copied().map(Finding::OneWayLink));
        findings.extend(nodes.iter().filter(is_mismatched).map(|node| Finding::MismatchedPeriod {
            node: node.id,
            period_ms: node.period_ms,
            network_ms: in_ms(seconds(period)),
        }));
        if timed {
            findings.extend(self.wrong_clocks(period));
        }
        for node in &nodes {
            findings.extend(self.node_findings(node, thresholds, network.len() > 1 && !is_mismatched(&node)));
        }
        let mut notes = self.notes(&nodes, conflicts.len());
        if timed && !network.is_all_within_two_hops() {
            notes.extend(self.excuse_shared_slots(&mut findings, thresholds));
        }
        let malformed =
            |first: crate::wire::Error| Finding::Malformed { count: self.tally.malformed, first: first.to_string() };
        findings.extend(self.tally.first_malformed.map(malformed));

        Some(Report {
            healthy: findings.is_empty(),
            timed,
            duration_s: self.start.map(|start| in_ms(self.now - start).round() / 1e3),
            group,
            messages: self.tally.firings,
            period_ms: in_ms(seconds(period)),
            network_period_ms: motion.as_ref().map(|motion| motion.network_period_ms),
            swing_ms: motion.map(|motion| motion.swing_ms),
            min_slot_ms: stats.min().map(in_ms),
            rmse_ms: rmse.map(in_ms),
            mismatched_periods: nodes.iter().filter(is_mismatched).map(|node| node.id).collect(),
            jitter: self.timings.jitter(timed),
            notes,
            nodes,
            one_way_links,
            conflicts,
            findings,
        })
    }

    /// The period of most nodes that are still heard, and of those, the one with most messages.
    pub(super) fn period(&self) -> Option<u16> {
        let mut votes = BTreeMap::<u16, (usize, usize, u64)>::new();
        for track in self.tracks.values().filter(|track| track.counts.heard > 0) {
            let (live, nodes, messages) = votes.entry(track.period).or_default();
            (*live, *nodes) = (*live + usize::from(track.is_heard(self.now)), *nodes + 1);
            *messages += track.counts.heard;
        }
        votes.into_iter().max_by_key(|(_, votes)| *votes).map(|(period, _)| period)
    }

    /// A replay at another speed, or a log stamped in batches, has times that mean nothing.
    pub(super) fn is_timed(&self) -> bool {
        let sum = |count: fn(&Track) -> u64| self.tracks.values().map(count).sum::<u64>();
        self.start.is_some()
            && sum(|track| track.counts.off_schedule - track.counts.held_up) <= sum(|track| track.counts.on_schedule)
    }

    pub(super) fn members(&self, period: u16) -> impl Iterator<Item = (u16, &Track)> {
        let tracks = self.tracks.iter().map(|(&id, track)| (id, track));
        tracks.filter(move |(_, track)| track.period == period && self.status(track) != Status::Silent)
    }

    /// Nodes have neighbours but do not say which, as under an algorithm for one hop.
    pub(super) fn lacks_lists(&self) -> bool {
        let lists = || self.tracks.values().map(|track| &track.lists);
        lists().all(|lists| lists.ids().next().is_none()) && lists().any(|lists| lists.total() > 0)
    }

    fn status(&self, track: &Track) -> Status {
        match (track.is_heard(self.now), track.is_listed(self.now)) {
            (true, _) => Status::Heard,
            (_, true) => Status::Listed,
            _ => Status::Silent,
        }
    }

    fn node(&self, id: u16, track: &Track, period: u16, timed: bool, slot: Option<&f64>) -> Node {
        let (status, counts) = (self.status(track), track.counts);
        let firing = track.latest_firing().filter(|_| timed && status != Status::Silent && track.period == period);
        Node {
            id,
            status,
            phase_ms: firing.map(|firing| in_ms(firing.rem_euclid(seconds(period)))),
            slot_ms: slot.copied().map(in_ms),
            period_ms: in_ms(seconds(track.period)),
            measured_period_ms: track.measured_period(1).filter(|_| timed).map(in_ms),
            heard: counts.heard,
            lost: counts.lost,
            loss: (counts.heard > 0).then(|| counts.lost as f64 / (counts.lost as f64 + counts.heard as f64)),
            repeats: counts.repeats,
            reboots: counts.reboots,
            jitter_ms: track.jitter.percentiles().filter(|_| timed),
            hears: track.lists.ids().collect(),
            neighbours: (counts.heard > 0).then(|| track.lists.total()),
        }
    }

    fn one_way_links(&self) -> Vec<OneWayLink> {
        let heard = |id: &u16| self.tracks.get(id).filter(|track| track.is_heard(self.now));
        let mut links = Vec::new();
        for (to, hearer) in self.tracks.keys().filter_map(|id| Some((*id, heard(id)?))) {
            let is_deaf = |from: &u16| heard(from).is_some_and(|sender| sender.lists.surely_lacks(to));
            let senders = hearer.lists.ids().filter(|&from| hearer.lists.surely_hears(from)).filter(is_deaf);
            links.extend(senders.map(|from| OneWayLink { from, to }));
        }
        links.sort_unstable_by_key(|link| (link.from, link.to));
        links
    }

    /// Compares nodes with each other, since the capture's own clock may be the wrong one.
    fn wrong_clocks(&self, period: u16) -> Vec<Finding> {
        let measured = |(id, track): (u16, &Track)| Some((id, track.measured_period(INTERVALS_FOR_RATE)?));
        let mut rates: Vec<(u16, f64)> = self.members(period).filter_map(measured).collect();
        // Of two that disagree, the one nearer to what it announces is right.
        rates.push((0, seconds(period)));
        let mut sorted: Vec<f64> = rates.iter().map(|(_, rate)| *rate).collect();
        rates.pop();
        sorted.sort_by(f64::total_cmp);
        let usual = sorted[sorted.len() / 2];
        let is_wrong =
            |&(_, rate): &(u16, f64)| (rate - usual).abs() > (CLOCK_TOLERANCE * usual).max(STAMP_ERROR / 2.0);
        let finding = |(node, rate)| Finding::ClockRate { node, measured_ms: in_ms(rate), others_ms: in_ms(usual) };
        rates.iter().copied().filter(|_| rates.len() > 1).filter(is_wrong).map(finding).collect()
    }

    /// Nodes over two hops apart may share a slot. A receiver that hears both loses messages that the network does not.
    fn excuse_shared_slots(&self, findings: &mut Vec<Finding>, thresholds: Thresholds) -> Option<String> {
        let is_excused = |finding: &mut Finding| {
            let Finding::Loss { node, .. } = finding else { return false };
            let counts = self.tracks[node].counts;
            !thresholds.is_lossy(counts.lost - counts.lost_in_company, counts.heard)
        };
        let excused = findings.extract_if(.., is_excused).count();
        (excused > 0).then(|| {
            format!(
                "{excused} of the nodes lost messages here while they shared a slot, which is no fault of the network"
            )
        })
    }

    fn node_findings(&self, node: &Node, thresholds: Thresholds, has_company: bool) -> Vec<Finding> {
        let (id, track) = (node.id, &self.tracks[&node.id]);
        let jumps = track.counts.out_of_sequence + track.counts.reboots;
        if jumps >= SEVERAL && jumps > node.heard / 4 {
            return vec![Finding::SharedId { node: id }];
        }
        let is_alone =
            has_company && node.status == Status::Heard && node.neighbours == Some(0) && node.hears.is_empty();
        let is_lossy = thresholds.is_lossy(node.lost, node.heard);
        let findings = [
            (node.status == Status::Silent && node.heard > 0).then_some(Finding::Silent { node: id }),
            (is_alone && node.heard >= SEVERAL).then_some(Finding::Isolated { node: id }),
            is_lossy.then_some(Finding::Loss { node: id, lost: node.lost, sent: node.lost.saturating_add(node.heard) }),
            (node.reboots > 0).then_some(Finding::Reboots { node: id, count: node.reboots }),
        ];
        findings.into_iter().flatten().collect()
    }
}
