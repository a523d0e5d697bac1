//! A model and a state to the cells of a screen. Nothing here changes either.

mod bars;
mod chart;
mod history;
mod nodes;
mod scene;
mod series;
mod slots;
mod verdict;
mod words;

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Color;

pub use scene::Reach;

use self::scene::{Scene, say};
use super::model::Model;
use super::selection::Selection;
use super::state::{Page, State};

const LEAST_WIDTH: u16 = 40;
const LEAST_HEIGHT: u16 = 10;
/// Under this many rows, the overview has room for the nodes alone.
const LEAST_OVERVIEW: u16 = 16;

pub fn screen(model: &Model, state: &State, out: &mut Buffer) -> Reach {
    let area = out.area;
    if area.width < LEAST_WIDTH || area.height < LEAST_HEIGHT {
        say(format!("Too small: this needs {LEAST_WIDTH} x {LEAST_HEIGHT}. q quits."), area, out);
        return Reach::default();
    }
    let scene = &Scene { model, state, selection: Selection::new(&state.filter, model), charted: state.charted(model) };
    let verdict = verdict::line(model, area.width);
    let [tabs, feed, verdict_area, body, keys] = Layout::vertical(
        [1, 1, verdict::height(&verdict, area.width)].map(Length).into_iter().chain([Fill(1), Length(1)]),
    )
    .areas(area);
    bars::draw(scene, [tabs, feed, keys], out);
    say(verdict, verdict_area, out);
    let reach = match state.page {
        Page::Overview if body.height >= LEAST_OVERVIEW => overview(scene, body, out),
        Page::Overview | Page::Nodes => nodes::draw(scene, body, out),
        Page::Slots => slots::draw(scene, body, out),
        Page::Chart => chart::draw(scene, state.scroll, body, out),
        Page::Packets => history::packets(scene, state.scroll, body, out),
        Page::Printf => history::printf(scene, body, out),
        Page::Log => history::log(scene, body, out),
    };
    if state.is_monochrome {
        out.content.iter_mut().for_each(|cell| cell.fg = Color::Reset);
    }
    reach
}

/// Only the nodes scroll here.
fn overview(scene: &Scene, area: Rect, out: &mut Buffer) -> Reach {
    let for_nodes = (scene.model.nodes.len() as u16 + 2).clamp(3, area.height * 2 / 5);
    let [top, middle, bottom] = Layout::vertical([Length(for_nodes), Fill(3), Fill(1)]).areas(area);
    let for_circle = scene.model.report.as_ref().map_or(0, |_| slots::circle_width(middle));
    let [left, right] = Layout::horizontal([Length(for_circle), Fill(1)]).spacing(for_circle.min(1)).areas(middle);
    scene.model.report.iter().for_each(|report| slots::circle(scene, report, left, out));
    chart::draw(scene, 0, right, out);
    history::packets(scene, 0, bottom, out);
    nodes::draw(scene, top, out)
}
