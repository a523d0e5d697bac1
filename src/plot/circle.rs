use std::f64::consts::TAU;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Area, Drawn, FONT, GRID, INK, by_node, colour};

/// With more nodes than this, their ids would be unreadable.
const MAX_LABELS: usize = 64;
/// Nodes closer than this part of a turn are stacked inward, so that all show.
const CROWDED: f64 = 0.014;
const STACK_DEPTH: usize = 6;

#[derive(Clone, Debug)]
pub struct Circle {
    period_ms: f64,
    /// The part of a turn and the id of each node, in order of phase.
    nodes: Vec<(f64, u16)>,
}

impl Circle {
    pub fn new(firings: &[(u16, f64)], period_ms: f64) -> Self {
        let last_firings = by_node(firings).into_iter().map(|(id, times)| (id, times[times.len() - 1]));
        let mut origin = None;
        let place = |(id, time): (u16, f64)| (((time - *origin.get_or_insert(time)) / period_ms).rem_euclid(1.0), id);
        let mut nodes: Vec<(f64, u16)> = last_firings.map(place).collect();
        nodes.sort_by(|a, b| a.0.total_cmp(&b.0));
        // A node just before the top stacks with those just after it.
        let wrapping = nodes.iter().rev().take_while(|node| node.0 > 1.0 - CROWDED).count();
        nodes.rotate_right(wrapping);
        Self { period_ms, nodes }
    }

    pub fn draw(&self, area: &Area) -> Drawn {
        let (width, height) = area.dim_in_pixel();
        let centre = (width as i32 / 2, height as i32 / 2);
        let radius = f64::from(height) / 2.0 - 22.0;
        let at = |turn: f64, radius: f64| {
            let (sine, cosine) = libm::sincos(turn * TAU);
            (centre.0 + (radius * sine).round() as i32, centre.1 - (radius * cosine).round() as i32)
        };
        let centred = |size, colour| (FONT, size).into_font().color(colour).pos(Pos::new(HPos::Center, VPos::Center));

        area.draw(&plotters::element::Circle::new(centre, radius as i32, GRID.stroke_width(4)))?;
        area.draw_text(&format!("{:.0} ms, clockwise", self.period_ms), &centred(15, &INK), centre)?;
        let labelled = self.nodes.len() <= MAX_LABELS;
        for crowd in self.nodes.chunk_by(|a, b| labelled && (b.0 - a.0).rem_euclid(1.0) < CROWDED) {
            for (depth, &(turn, id)) in crowd.iter().enumerate() {
                let point = at(turn, radius - 21.0 * (depth % STACK_DEPTH) as f64);
                let size = if labelled { 10 } else { 3 };
                area.draw(&plotters::element::Circle::new(point, size, colour(id.into()).filled()))?;
                if labelled {
                    area.draw_text(&id.to_string(), &centred(if id < 100 { 14 } else { 9 }, &WHITE), point)?;
                }
            }
        }
        Ok(())
    }
}
