//! A desynchronizing network: its phase circle, its slots and the findings.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::Span;
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{Canvas, Points};

use super::scene::{BAD, GOOD, Reach, Row, Scene, Window, pane, rows, say};
use super::{verdict, words};
use crate::analysis::health::{Node, Report, Status};

/// How many dots make the circle.
const DOTS: u16 = 240;
const NODE: Style = Style::new().fg(Color::Cyan).bold();

pub fn draw(scene: &Scene, area: Rect, out: &mut Buffer) -> Reach {
    let Some(report) = &scene.model.report else {
        let text = "No firing message has come. This page is for networks that run M-DWARF or its relatives.";
        say(text, pane("Slots", area, out), out);
        return Reach::default();
    };
    let remarks = report.findings.len().max(1) + report.notes.len();
    let for_remarks = (remarks + 1).clamp(4, usize::from(area.height / 3).max(4)) as u16;
    let [top, bottom] = Layout::vertical([Fill(1), Length(for_remarks)]).areas(area);
    let [left, right] = Layout::horizontal([Length(circle_width(top)), Fill(1)]).spacing(1).areas(top);
    circle(scene, report, left, out);
    let (table, findings) = (table(scene, report, right, out), findings(scene, report, bottom, out));
    Reach { scroll: table.scroll.max(findings.scroll), pan: findings.pan, rows: table.rows }
}

/// A cell is twice as high as it is wide, and an odd width has a middle.
pub fn circle_width(area: Rect) -> u16 {
    area.height.saturating_mul(2).saturating_add(2).min(area.width / 5 * 2) | 1
}

/// Time runs clockwise from the top.
pub fn circle(scene: &Scene, report: &Report, area: Rect, out: &mut Buffer) {
    let area = pane(&format!("Phases in {:.0} ms", report.period_ms), area, out);
    if area.width < 5 || area.height < 3 {
        return;
    }
    // In rows, from the middle of one cell to the middle of another.
    let (half_width, half_height) = (f64::from(area.width - 1) / 4.0, f64::from(area.height - 1) / 2.0);
    let radius = half_height.min(half_width);
    let at = |turns: f64| (radius * (TAU * turns).sin(), radius * (TAU * turns).cos());
    let dots: Vec<_> = (0..DOTS).map(|dot| at(f64::from(dot) / f64::from(DOTS))).collect();
    Canvas::default()
        .x_bounds([-half_width - 0.25, half_width + 0.25])
        .y_bounds([-half_height - 0.5, half_height + 0.5])
        .paint(|canvas| canvas.draw(&Points { coords: &dots, color: Color::DarkGray }))
        .render(area, out);

    let in_conflict = in_conflict(report);
    let nodes = report.nodes.iter().filter(|node| scene.selection.has_node(node.id));
    let place = |node: &Node| {
        let (x, y) = at(node.phase_ms? / report.period_ms);
        let row = ((half_height - y).round() as u16).min(area.height - 1);
        Some((row, (((x + half_width) * 2.0).round() as u16).min(area.width - 1), node.id))
    };
    let mut places: Vec<_> = nodes.filter_map(place).collect();
    places.sort_unstable();
    let has_room_for_ids = places.len() as f64 <= 4.0 * radius;
    // Ids that would overwrite each other share a label.
    let reach = if has_room_for_ids { places.iter().map(|place| place.2.to_string().len() + 1).max() } else { None };
    for close in places.chunk_by(|a, b| a.0 == b.0 && usize::from(b.1 - a.1) <= reach.unwrap_or(0)) {
        let (mark, style) = if close.iter().any(|it| in_conflict.contains(&it.2)) { ("!", BAD) } else { ("", NODE) };
        let label = match (has_room_for_ids, mark) {
            (true, _) => close.iter().map(|place| place.2.to_string()).collect::<Vec<_>>().join(",") + mark,
            (false, "") => "•".into(),
            (false, _) => mark.into(),
        };
        let ((row, column, _), width) = (close[close.len() / 2], label.chars().count() as u16);
        let column = column.saturating_sub(width / 2).min(area.width.saturating_sub(width));
        out.set_stringn(area.x + column, area.y + row, label, area.width.into(), style);
    }
}

fn in_conflict(report: &Report) -> BTreeSet<u16> {
    report.conflicts.iter().flat_map(|conflict| conflict.nodes).collect()
}

fn table(scene: &Scene, report: &Report, area: Rect, out: &mut Buffer) -> Reach {
    let nodes = report.nodes.iter().filter(|node| scene.selection.has_node(node.id));
    let window = Window::new(nodes.clone().count(), area.height.saturating_sub(2), scene.state.scroll);
    let error = report.rmse_ms.map(|error| format!(", error {error:.1} ms")).unwrap_or_default();
    let area = pane(&format!("{}{error}", window.title("Slots")), area, out);
    let longest = report.nodes.iter().filter_map(|node| node.slot_ms).fold(f64::MIN_POSITIVE, f64::max);
    let in_conflict = in_conflict(report);
    let heading = columns(["node", "status", "phase ms", "slot ms", "loss"].map(String::from), ' ');
    let room = f64::from(area.width) - heading.len() as f64;
    let row = |node: &Node| {
        let ms = |time: Option<f64>| time.map_or("-".into(), |time| format!("{time:.1}"));
        let status = format!("{:?}", node.status).to_lowercase();
        let cells = [node.id.to_string(), status, ms(node.phase_ms), ms(node.slot_ms), words::percent(node.loss)];
        let is_faulty = node.status == Status::Silent || in_conflict.contains(&node.id);
        let (mark, style) = if is_faulty { ('!', BAD) } else { (' ', Style::new()) };
        let bar = "■".repeat((node.slot_ms.unwrap_or(0.0) / longest * room).round() as usize);
        Row { head: Span::styled(columns(cells, mark), style), text: bar }
    };
    rows(
        [Row { head: heading.underlined(), text: String::new() }].into_iter().chain(window.of(nodes).map(row)),
        0,
        area,
        out,
    );
    window.reach(0)
}

fn columns([id, status, phase, slot, loss]: [String; 5], mark: char) -> String {
    format!("{id:>5}{mark}{status:<6} {phase:>8} {slot:>7} {loss:>5} ")
}

fn findings(scene: &Scene, report: &Report, area: Rect, out: &mut Buffer) -> Reach {
    let row = |head: &'static str, style, text| Row { head: Span::styled(head, style), text };
    let total = report.findings.len().max(1) + report.notes.len();
    let window = Window::new(total, area.height.saturating_sub(1), scene.state.scroll);
    let area = pane(&window.title("Findings"), area, out);
    // Panning brings the whole sentences.
    let room = if scene.state.pan > 0 { usize::MAX } else { usize::from(area.width).saturating_sub(2) };
    let all = (report.healthy.then(|| row("healthy: ", GOOD, "no fault found".into())).into_iter())
        .chain(report.findings.iter().map(|finding| row("! ", BAD, verdict::finding(finding, room))))
        .chain(report.notes.iter().map(|note| row("note: ", Style::new().dim(), note.clone())));
    let longest = window.of(&report.findings).map(|finding| finding.to_string().len() + 2).max().unwrap_or(0);
    window.reach(rows(window.of(all), scene.state.pan, area, out).max(longest.saturating_sub(area.width.into())))
}
