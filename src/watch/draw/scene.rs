//! What every pane is drawn from, and the parts that they are all made of.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::{Line, Span, Text};
use ratatui::widgets::{Block, Borders, Paragraph, Widget, Wrap};

use crate::text::Escaped;
use crate::watch::model::{Field, Model};
use crate::watch::selection::Selection;
use crate::watch::state::State;

pub const GOOD: Style = Style::new().fg(Color::Green);
/// It is bold too, so that it stands out without colour.
pub const BAD: Style = Style::new().fg(Color::Red).bold();

pub struct Scene<'a> {
    pub model: &'a Model,
    pub state: &'a State,
    pub selection: Selection,
    pub charted: Option<&'a Field>,
}

/// How far a page can be moved.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reach {
    /// The most that it scrolls by.
    pub scroll: usize,
    /// The most that it pans by.
    pub pan: usize,
    /// How many rows it shows.
    pub rows: usize,
}

/// The part of a list that fits.
pub struct Window {
    pub shown: Range<usize>,
    total: usize,
    rows: usize,
}

impl Window {
    pub fn new(total: usize, rows: u16, scroll: usize) -> Self {
        let rows = usize::from(rows);
        let first = scroll.min(total.saturating_sub(rows));
        Self { shown: first..total.min(first + rows), total, rows }
    }

    pub fn from_end(total: usize, rows: u16, scroll: usize) -> Self {
        Self::new(total, rows, total.saturating_sub(rows.into()).saturating_sub(scroll))
    }

    pub fn of<T>(&self, items: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
        items.into_iter().skip(self.shown.start).take(self.shown.len())
    }

    /// `what`, and which part of it this is.
    pub fn title(&self, what: &str) -> String {
        let Self { shown: Range { start, end }, total, .. } = self;
        if self.total <= self.rows { what.into() } else { format!("{what} {}-{end} of {total}", start + 1) }
    }

    pub fn reach(&self, pan: usize) -> Reach {
        Reach { scroll: self.total.saturating_sub(self.rows), pan, rows: self.rows }
    }
}

/// Draws a rule with a title on the first row, and returns the rest of `area`.
pub fn pane(title: &str, area: Rect, out: &mut Buffer) -> Rect {
    let title = Line::from(vec!["─ ".dim(), title.bold(), " ".into()]);
    let block = Block::new().borders(Borders::TOP).border_style(Style::new().dim()).title(title.not_dim());
    let inner = block.inner(area);
    block.render(area, out);
    inner
}

/// Draws sentences, wrapped.
pub fn say<'a>(text: impl Into<Text<'a>>, area: Rect, out: &mut Buffer) {
    Paragraph::new(text).wrap(Wrap { trim: true }).render(area, out);
}

/// A head that stays put, and text that pans.
pub struct Row {
    pub head: Span<'static>,
    pub text: String,
}

/// All text from motes comes through here or is a name, so this is where it is escaped.
///
/// Returns how far the rows can be panned.
pub fn rows(rows: impl IntoIterator<Item = Row>, pan: usize, area: Rect, out: &mut Buffer) -> usize {
    let mut reach = 0;
    for (Row { head, text }, line) in rows.into_iter().zip(area.rows()) {
        let (text, room) = (Escaped::exact(&text).to_string(), usize::from(area.width).saturating_sub(head.width()));
        let width = Span::raw(&text).width();
        reach = reach.max(width.saturating_sub(room));
        Line::from(vec![head, text.chars().skip(pan).collect::<String>().into()]).render(line, out);
        if width > pan + room {
            out.set_string(line.right() - 1, line.y, "…", Style::new());
        }
    }
    reach
}
