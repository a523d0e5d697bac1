//! A field against time, with a line for each node.

use std::time::Duration;

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::{Color, Style, Stylize};
use ratatui::symbols::Marker;
use ratatui::text::Line;
use ratatui::widgets::{Axis, Chart, Dataset, GraphType, Widget};

use super::scene::{Reach, Scene, Window, pane, say};
use super::series::{self, Series};
use super::words;
use crate::watch::model::Field;
use crate::watch::state::Mode;

/// A node's colour, and its mark where there is no colour. There are as many lines as these.
const PENS: [(Color, char); 6] = [
    (Color::Cyan, '*'),
    (Color::Yellow, 'o'),
    (Color::Magenta, '+'),
    (Color::Green, 'x'),
    (Color::Blue, '#'),
    (Color::Red, '@'),
];

pub fn draw(scene: &Scene, scroll: usize, mut area: Rect, out: &mut Buffer) -> Reach {
    let Scene { model, selection, state, .. } = scene;
    let Some(field) = scene.charted else {
        say("No message with a number in it has come, or passes the filter.", pane("Chart", area, out), out);
        return Reach::default();
    };
    if let Mode::Choosing(_) = state.mode {
        let list;
        [list, area] = Layout::horizontal([Fill(2), Fill(3)]).spacing(1).areas(area);
        fields(scene, field, list, out);
    }
    let sends_it = |&id: &u16| model.nodes[&id].last_messages(id).any(|message| message.am_type == field.am_type);
    let nodes: Vec<u16> = model.nodes.keys().copied().filter(|&id| selection.has_node(id)).filter(sends_it).collect();
    let window = Window::new(nodes.len(), PENS.len() as u16, scroll);
    let (unit, suffix) = field.unit.name_and_suffix();
    let title = format!("{field} ({unit})");
    let title = if nodes.len() > PENS.len() { window.title(&format!("{title}, nodes")) } else { title };
    let area = pane(&title, area, out);
    // A cell is two dots wide.
    let series = series::latest(model, field, &nodes[window.shown.clone()], 2 * usize::from(area.width));
    if series.is_empty() {
        say("None of the latest packets of these nodes has this field.", area, out);
    } else {
        plot(&series, suffix, state.is_monochrome, area, out);
    }
    window.reach(0)
}

fn plot(series: &Series, suffix: &str, is_monochrome: bool, area: Rect, out: &mut Buffer) {
    let label = |value: f64| words::measure(value, suffix);
    let legend = series.iter().zip(PENS).map(|((node, points), (colour, mark))| {
        let (mark, last) = (if is_monochrome { mark } else { '━' }, points[points.len() - 1].1);
        Line::from(vec![format!("{mark} {node}").fg(colour).bold(), format!(": {}", label(last)).into()])
    });
    let legend: Vec<Line> = legend.collect();
    let width = legend.iter().map(Line::width).fold(10, usize::max) as u16;
    let [area, beside] = Layout::horizontal([Fill(1), Length(width)]).spacing(1).areas(area);
    legend.iter().zip(beside.rows()).for_each(|(line, row)| line.render(row, out));

    let points = || series.values().flatten();
    let since = points().map(|point| point.0).fold(-1.0, f64::min);
    let (low, high) = points().fold((f64::MAX, f64::MIN), |(low, high), point| (low.min(point.1), high.max(point.1)));
    // A constant goes through the middle.
    let margin = if low < high { 0.0 } else { (low.abs() / 1e3).floor().max(1.0) };
    let (low, high) = (low - margin, high + margin);
    let ago = words::span(Duration::try_from_secs_f64(-since).unwrap_or(Duration::MAX));
    let lines = series.values().zip(PENS).map(|(points, (colour, mark))| {
        let marker = if is_monochrome { Marker::Custom(mark) } else { Marker::Braille };
        Dataset::default().data(points).graph_type(GraphType::Line).marker(marker).fg(colour)
    });
    let axis = |bounds| Axis::default().bounds(bounds).style(Style::new().dim());
    Chart::new(lines.collect())
        .x_axis(axis([since, 0.0]).labels([format!("-{ago}"), "now".into()]))
        .y_axis(axis([low, high]).labels([low, high].map(label)))
        .render(area, out);
}

/// The list to choose from, with the charted field in the middle.
fn fields(scene: &Scene, charted: &Field, area: Rect, out: &mut Buffer) {
    let (all, rows) = (|| scene.model.catalogue.fields(), area.height.saturating_sub(1));
    let place = all().position(|field| field == charted).unwrap_or(0);
    let window = Window::new(all().count(), rows, place.saturating_sub(usize::from(rows) / 2));
    let area = pane(&window.title("Fields"), area, out);
    for (field, row) in window.of(all()).zip(area.rows()) {
        let line = if field == charted { format!("> {field}").reversed() } else { format!("  {field}").into() };
        line.render(row, out);
    }
}
