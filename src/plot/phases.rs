use std::collections::BTreeMap;

use plotters::prelude::*;

use super::{Area, Drawn, axes, by_node, colour};

/// All nodes together are drawn from about this many firings.
const MAX_POINTS: usize = 40_000;

/// The phase axis starts this part of a period before 0, so that a node which shares that slot does not flicker.
const EARLY: f64 = 0.02;

#[derive(Clone, Debug)]
pub struct Phases {
    period_ms: f64,
    y_label: String,
    /// For each node: seconds since the first firing, and the phase in ms.
    traces: BTreeMap<u16, Vec<(f64, f64)>>,
}

impl Phases {
    pub fn new(firings: &[(u16, f64)], period_ms: f64) -> Self {
        let period_ms = if period_ms.is_normal() { period_ms.abs() } else { 1.0 };
        let nodes = by_node(firings);
        let start = nodes.values().map(|times| times[0]).fold(f64::INFINITY, f64::min);
        // Nodes that fired about as often as the busiest are as good, and the lowest id is the easiest to find.
        let most = nodes.values().map(Vec::len).max().unwrap_or(0);
        let Some((id, reference)) = nodes.iter().find(|(_, times)| times.len() * 10 >= most * 9) else {
            return Self { period_ms, y_label: "phase (ms)".to_owned(), traces: BTreeMap::new() };
        };
        let early = EARLY * period_ms;
        let point = |&time: &f64| {
            let after = reference.partition_point(|&other| other <= time);
            let (before, after) = (reference[after.saturating_sub(1)], reference[after.min(reference.len() - 1)]);
            // Across a gap in the capture, the nearer firing has drifted less.
            let origin = if time - before <= (after - time).max(period_ms) { before } else { after };
            ((time - start) / 1000.0, (time - origin + early).rem_euclid(period_ms) - early)
        };
        let stride = firings.len().div_ceil(MAX_POINTS);
        let traces = nodes.iter().map(|(&id, times)| (id, times.iter().step_by(stride).map(point).collect())).collect();
        Self { period_ms, y_label: format!("phase after node {id} (ms)"), traces }
    }

    pub fn draw(&self, area: &Area) -> Drawn {
        let right = self.traces.values().flatten().map(|&(seconds, _)| seconds).fold(self.period_ms / 1000.0, f64::max);
        let mut chart = axes!(area, 0.0..right, -EARLY * self.period_ms..self.period_ms, "time (s)", &self.y_label);
        for (&id, trace) in &self.traces {
            // A line across a wrap or a jump would show phases that the node never had.
            for stretch in trace.chunk_by(|a, b| (a.1 - b.1).abs() < self.period_ms / 8.0) {
                match *stretch {
                    [point] => chart.draw_series([Circle::new(point, 1, colour(id.into()).filled())])?,
                    _ => chart
                        .draw_series(LineSeries::new(stretch.iter().copied(), colour(id.into()).stroke_width(2)))?,
                };
            }
        }
        Ok(())
    }
}
