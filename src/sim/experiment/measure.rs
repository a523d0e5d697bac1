//! Watches a run, and keeps the figures of each period.

use super::firings::Firings;
use super::{PeriodStats, Report};
use crate::analysis::slots::{HopGraph, SlotMeter, SlotStats};
use crate::sim::engine::{Radio, Time, Topology};

fn hop_graph(topology: &Topology, radio: &Radio) -> HopGraph {
    let hops = (0..topology.len()).flat_map(|from| {
        let usable = topology.links_from(from).iter().filter(|link| radio.carries(link.gain_db));
        usable.map(move |link| (from, link.to as usize))
    });
    HopGraph::new(topology.len(), hops)
}

#[derive(Debug)]
struct Slots {
    meter: SlotMeter,
    this_period: SlotStats,
}

impl Slots {
    fn new(nodes: usize) -> Self {
        Self { meter: SlotMeter::new(nodes), this_period: SlotStats::default() }
    }

    /// Calls `ended` with the owner of each slot that the firing ends.
    fn fire(&mut self, graph: &HopGraph, node: usize, time: Time, mut ended: impl FnMut(usize)) {
        self.meter.fire(graph, node, time.as_millis(), |owner, slot| {
            self.this_period.add(slot);
            ended(owner);
        });
    }
}

#[derive(Debug)]
pub struct Measure {
    graph: HopGraph,
    period_ms: f64,
    ids: Vec<u16>,
    at_firings: Slots,
    on_air: Slots,
    slot_ends: Vec<Option<Time>>,
    ideal_slot_ms: Option<f64>,
    members_changed: bool,
    history: Vec<PeriodStats>,
    firings: Option<Firings>,
    pub receptions: u64,
    pub possible_receptions: u64,
}

impl Measure {
    pub fn new(topology: &Topology, radio: &Radio, period: Time, most_firings: Option<usize>) -> Self {
        let graph = hop_graph(topology, radio);
        Self {
            period_ms: period.as_millis(),
            ids: topology.ids().to_vec(),
            at_firings: Slots::new(graph.nodes()),
            on_air: Slots::new(graph.nodes()),
            slot_ends: vec![None; graph.nodes()],
            graph,
            ideal_slot_ms: None,
            members_changed: false,
            history: Vec::new(),
            firings: most_firings.map(|limit| Firings::new(period.as_millis(), limit)),
            receptions: 0,
            possible_receptions: 0,
        }
    }

    /// A station fires under whatever id its messages give.
    pub fn rename(&mut self, node: usize, id: u16) {
        self.ids[node] = id;
    }

    pub fn fired(&mut self, node: usize, time: Time) {
        self.members_changed |= self.at_firings.meter.last_firing(node).is_none();
        self.at_firings.fire(&self.graph, node, time, |owner| self.slot_ends[owner] = Some(time));
        self.slot_ends[node] = None;
        if let Some(firings) = &mut self.firings {
            firings.push(self.ids[node], time.as_millis());
        }
    }

    pub fn went_on_air(&mut self, node: usize, time: Time) {
        self.on_air.fire(&self.graph, node, time, |_| ());
    }

    /// When the last slot of `node` ended, unless it still lasts.
    pub fn slot_end(&self, node: usize) -> Option<Time> {
        self.slot_ends[node]
    }

    pub fn left(&mut self, node: usize) {
        self.members_changed = true;
        self.at_firings.meter.leave(node);
        self.on_air.meter.leave(node);
    }

    pub fn periods(&self) -> u32 {
        self.history.len() as u32
    }

    pub fn last_period(&self) -> Option<&PeriodStats> {
        self.history.last()
    }

    pub fn end_period(&mut self) {
        if std::mem::take(&mut self.members_changed) {
            let present = |node| self.at_firings.meter.last_firing(node).is_some();
            let count = (0..self.graph.nodes()).filter(|&node| present(node)).count();
            let is_one_field = count > 0 && self.graph.all_within_two_hops(present);
            self.ideal_slot_ms = is_one_field.then(|| self.period_ms / count as f64);
        }
        let slots = std::mem::take(&mut self.at_firings.this_period);
        let air_slots = std::mem::take(&mut self.on_air.this_period);
        self.history.push(PeriodStats {
            ideal_slot_ms: self.ideal_slot_ms,
            rmse_ms: self.ideal_slot_ms.and_then(|ideal| slots.rms_error(ideal)),
            air_rmse_ms: self.ideal_slot_ms.and_then(|ideal| air_slots.rms_error(ideal)),
            min_slot_ms: slots.min(),
            fairness: slots.fairness(),
        });
        if let Some(firings) = &mut self.firings {
            firings.thin_out(self.history.len() as u64);
        }
    }

    pub fn into_report(self) -> Report {
        let phase = |(node, &id)| Some((id, self.at_firings.meter.last_firing(node)? % self.period_ms));
        Report {
            period_ms: self.period_ms,
            phases_ms: self.ids.iter().enumerate().filter_map(phase).collect(),
            delivery: (self.possible_receptions > 0).then(|| self.receptions as f64 / self.possible_receptions as f64),
            firings: self.firings.map(Firings::into_kept).unwrap_or_default(),
            ..Report::of_history(self.history)
        }
    }
}
