//! The nodes that now share a period: who is within two hops of whom, and where each fires.

use std::collections::BTreeMap;

use super::track::Track;
use super::{Conflict, MAX_CONFLICTS, in_ms};
use crate::analysis::slots::{HopGraph, SlotMeter};

/// In seconds. TinyOS's first backoff and the longest frame take 15 ms, so firings further apart do not collide.
pub(super) const SAFE_GAP: f64 = 0.02;
/// In seconds. After a firing message and the guard time, a shorter slot carries no data.
const USEFUL_GAP: f64 = 0.03;
/// In a crowd too dense for that, two nodes conflict when they are closer than this part of an even share.
const CROWDED_SHARE: f64 = 0.25;
/// Of nodes that all fire together, each is paired with at most this many after it.
const MOST_PARTNERS: usize = 8;

pub(super) struct Network<'m> {
    /// In order of id. The graph's nodes are indices into this.
    members: Vec<(u16, &'m Track)>,
    graph: HopGraph,
    /// In seconds.
    period: f64,
    /// The end of the capture, if it has times. Otherwise the phases come from the lists.
    end: Option<f64>,
}

impl<'m> Network<'m> {
    /// With `assume_near`, the members are taken to be within two hops of each other.
    pub fn new(members: Vec<(u16, &'m Track)>, period: f64, end: Option<f64>, assume_near: bool) -> Self {
        let index_of = |id| members.binary_search_by_key(&id, |(id, _)| *id).ok();
        let listed = members.iter().enumerate().flat_map(|(index, (_, track))| {
            track.lists.ids().filter_map(index_of).map(move |neighbour| (index, neighbour))
        });
        let assumed = (0..members.len()).filter(|_| assume_near).map(|index| (0, index));
        Self { graph: HopGraph::new(members.len(), listed.chain(assumed)), members, period, end }
    }

    pub fn is_all_within_two_hops(&self) -> bool {
        self.graph.all_within_two_hops(|_| true)
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// Each member's slot in the last period, in seconds, if it can be told.
    pub fn slots(&self) -> BTreeMap<u16, f64> {
        let mut slots = vec![None; self.len()];
        if self.end.is_some() {
            // The phases, and not the firings as they came, so that a lost message lengthens no slot.
            let order = in_order((0..self.len()).map(|node| (node, self.phase(node, 0))));
            let mut meter = SlotMeter::new(self.len());
            for turn in [0.0, 1.0, 2.0] {
                for &(node, phase) in &order {
                    meter.fire(&self.graph, node, turn * self.period + phase, |node, slot| slots[node] = Some(slot));
                }
            }
        } else {
            // Lists give phases only as seen from one node, so there is no single order of firings to meter.
            for hub in 0..self.len() {
                self.for_each_close_pair(hub, 1, |node, _, gap| {
                    slots[node] = Some(slots[node].map_or(gap, |slot: f64| slot.min(gap)))
                });
            }
        }
        self.members.iter().zip(slots).filter_map(|((id, _), slot)| Some((*id, slot?))).collect()
    }

    /// The pairs within two hops that fire less than `min_gap` seconds apart, and did not just pass each other.
    pub fn conflicts(&self, min_gap: Option<f64>) -> Vec<Conflict> {
        let size = |hub: usize| self.graph.neighbours(hub).len() + 1;
        let crowds: Vec<usize> =
            (0..self.len()).map(|node| self.graph.neighbours(node).map(size).fold(size(node), usize::max)).collect();
        let mut gaps = BTreeMap::new();
        for hub in 0..self.len() {
            self.for_each_close_pair(hub, MOST_PARTNERS, |a, b, gap| {
                let even_share = self.period / crowds[a].max(crowds[b]) as f64;
                let limit = min_gap.unwrap_or(USEFUL_GAP.min(CROWDED_SHARE * even_share));
                let was_close = |periods_ago| self.gap(a, b, periods_ago).is_none_or(|gap| gap < 2.0 * limit);
                if gap < limit && gaps.len() < MAX_CONFLICTS && (was_close(1) || was_close(2)) {
                    gaps.entry((a.min(b), a.max(b))).or_insert(gap);
                }
            });
        }
        let conflict = |((a, b), gap): ((usize, usize), f64)| Conflict {
            nodes: [self.members[a].0, self.members[b].0],
            gap_ms: in_ms(gap),
        };
        gaps.into_iter().map(conflict).collect()
    }

    /// Calls `visit` with each of `hub` and its neighbours, each of the `partners` that fire next, and the time between.
    /// Every pair within two hops is among some hub's neighbours.
    fn for_each_close_pair(&self, hub: usize, partners: usize, mut visit: impl FnMut(usize, usize, f64)) {
        let phase = |node| if self.end.is_some() { self.phase(node, 0) } else { self.listed_phase(hub, node) };
        let order = in_order(self.graph.neighbours(hub).chain([hub]).map(|node| (node, phase(node))));
        for (place, &(node, phase)) in order.iter().enumerate() {
            for &(next, later) in order[place + 1..].iter().chain(&order[..place]).take(partners) {
                visit(node, next, (later - phase).rem_euclid(self.period));
            }
        }
    }

    fn phase(&self, node: usize, periods_ago: u8) -> Option<f64> {
        let track = self.members[node].1;
        let firing = match periods_ago {
            0 => track.latest_firing(),
            _ => track.latest_firing_by(self.end? - f64::from(periods_ago) * self.period),
        };
        Some(firing?.rem_euclid(self.period))
    }

    fn gap(&self, a: usize, b: usize, periods_ago: u8) -> Option<f64> {
        let apart = (self.phase(a, periods_ago)? - self.phase(b, periods_ago)?).abs();
        Some(apart.min(self.period - apart))
    }

    /// The time from the firing of `hub` to that of `node`, by their lists.
    fn listed_phase(&self, hub: usize, node: usize) -> Option<f64> {
        let ((hub_id, hub), (id, node)) = (self.members[hub], self.members[node]);
        let phase = match (hub.lists.phase_of(id), node.lists.phase_of(hub_id).map(u16::wrapping_neg)) {
            _ if id == hub_id => 0,
            // Each hears the other late by the radio's delay, which cancels half way between.
            (Some(forth), Some(back)) => forth.wrapping_add_signed(back.wrapping_sub(forth).cast_signed() / 2),
            (forth, back) => forth.or(back)?,
        };
        Some(f64::from(phase) / 65536.0 * self.period)
    }
}

fn in_order(phases: impl Iterator<Item = (usize, Option<f64>)>) -> Vec<(usize, f64)> {
    let mut known: Vec<_> = phases.filter_map(|(node, phase)| Some((node, phase?))).collect();
    known.sort_by(|a, b| a.1.total_cmp(&b.1));
    known
}
