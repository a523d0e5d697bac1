use plotters::prelude::*;

use super::{Area, Drawn, axes, by_node, colour};

/// All nodes together are drawn from about this many firings.
const MAX_POINTS: usize = 40_000;

#[derive(Clone, Debug)]
pub struct Phases {
    period_ms: f64,
    y_label: String,
    /// For each node: seconds since the first firing, and the phase in ms.
    traces: Vec<Vec<(f64, f64)>>,
}

impl Phases {
    pub fn new(firings: &[(u16, f64)], period_ms: f64) -> Self {
        let period_ms = if period_ms.is_normal() { period_ms.abs() } else { 1.0 };
        let nodes = by_node(firings);
        let start = nodes.values().map(|times| times[0]).fold(f64::INFINITY, f64::min);
        // Nodes that fired about as often as the busiest are as good, and the lowest id is the easiest to find.
        let most = nodes.values().map(Vec::len).max().unwrap_or(0);
        let Some((id, reference)) = nodes.iter().find(|(_, times)| times.len() * 10 >= most * 9) else {
            return Self { period_ms, y_label: "phase (ms)".to_owned(), traces: Vec::new() };
        };
        let point = |&time: &f64| {
            let before = reference[reference.partition_point(|&other| other <= time).saturating_sub(1)];
            ((time - start) / 1000.0, (time - before).rem_euclid(period_ms))
        };
        let stride = firings.len().div_ceil(MAX_POINTS);
        let traces = nodes.values().map(|times| times.iter().step_by(stride).map(point).collect()).collect();
        Self { period_ms, y_label: format!("phase after node {id} (ms)"), traces }
    }

    pub fn draw(&self, area: &Area) -> Drawn {
        let right = self.traces.iter().flatten().map(|&(seconds, _)| seconds).fold(self.period_ms / 1000.0, f64::max);
        let mut chart = axes!(area, 0.0..right, -0.02 * self.period_ms..self.period_ms, "time (s)", &self.y_label);
        for (index, trace) in self.traces.iter().enumerate() {
            // A line across a wrap or a jump would show phases that the node never had.
            for stretch in trace.chunk_by(|a, b| (a.1 - b.1).abs() < self.period_ms / 8.0) {
                match *stretch {
                    [point] => chart.draw_series([Circle::new(point, 1, colour(index).filled())])?,
                    _ => chart.draw_series(LineSeries::new(stretch.iter().copied(), colour(index).stroke_width(2)))?,
                };
            }
        }
        Ok(())
    }
}
