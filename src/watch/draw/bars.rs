//! The lines that every page has: the pages, the feed and the keys.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::scene::{BAD, GOOD, Scene};
use super::words;
use crate::text::Escaped;
use crate::watch::model::{FeedState, Model};
use crate::watch::state::{Mode, Page};

pub fn draw(scene: &Scene, [pages_area, feed_area, keys_area]: [Rect; 3], out: &mut Buffer) {
    pages(scene, pages_area.width).render(pages_area, out);
    feed(scene.model, feed_area.width).render(feed_area, out);
    keys(scene).render(keys_area, out);
    if scene.state.is_paused {
        Line::from(" PAUSED ".reversed().bold()).right_aligned().render(pages_area, out);
    }
}

fn pages(Scene { model, state, .. }: &Scene, width: u16) -> Line<'static> {
    let tab = |page: Page| match page as usize + 1 {
        number if page == state.page => format!("[{number} {page:?}]").reversed().bold(),
        number if width < 80 => format!(" {number} ").into(),
        number => format!(" {number} {page:?} ").into(),
    };
    let logged = (!model.log.is_empty()).then(|| format!("({})", model.log.len()).into());
    Page::ALL.into_iter().map(tab).chain(logged).collect()
}

fn feed(model: &Model, width: u16) -> Line<'static> {
    let feed = &model.feed;
    let state = match feed.state {
        FeedState::Connected => Span::styled("connected", GOOD),
        FeedState::Away => Span::styled("AWAY", BAD),
        FeedState::Playing(f64::INFINITY) => format!("{} in, at full speed", words::span(model.now)).into(),
        FeedState::Playing(speed) => format!("{} in, at {}x", words::span(model.now), words::number(speed)).into(),
        FeedState::Ended => "ended".bold(),
    };
    let fault = |count, text: String| Span::styled(format!("  {text}"), if count > 0 { BAD } else { Style::new() });
    let mut line = Line::from(vec![
        state,
        format!("  {}", words::counted(model.total.total(), "packet")).into(),
        format!("  {}", words::rate(model.total.per_second(model.now))).into(),
        fault(feed.damaged, format!("{} damaged", feed.damaged)),
    ]);
    line.extend((feed.outages > 0).then(|| fault(feed.outages, words::counted(feed.outages, "outage"))));
    // The end of a long path is what tells it from others.
    let (name, room) = (Escaped::exact(&feed.name).to_string(), usize::from(width).saturating_sub(line.width() + 2));
    let name = match name.chars().count().checked_sub(room) {
        Some(excess @ 1..) => format!("…{}", name.chars().skip(excess + 1).collect::<String>()),
        _ => name,
    };
    line.spans.insert(0, format!("{name}  ").bold());
    line
}

fn keys(Scene { model, state, .. }: &Scene) -> Line<'static> {
    let mut line = Line::default();
    if state.mode == Mode::Filtering || !state.filter.is_empty() {
        let cursor = if state.mode == Mode::Filtering { "_" } else { "" };
        line.extend([format!("/{}{cursor}", Escaped::exact(&state.filter)).reversed(), "  ".into()]);
    }
    let keys = match state.mode {
        Mode::Filtering => vec![("enter", "keep"), ("esc", "clear"), ("", "as in 3 10-19 0x93 sample")],
        Mode::Choosing(_) => vec![("q", "quit"), ("↑↓", "choose a field"), ("enter", "keep"), ("esc", "cancel")],
        Mode::Looking => {
            let mut keys = vec![
                ("q", "quit"),
                ("space", if state.is_paused { "resume" } else { "pause" }),
                if state.filter.is_empty() { ("/", "filter") } else { ("esc", "unfilter") },
                ("f", "field"),
                ("↑↓←→", "scroll"),
                ("tab", "page"),
            ];
            keys.extend(matches!(model.feed.state, FeedState::Playing(_)).then_some(("+-", "speed")));
            keys
        }
    };
    line.extend(keys.into_iter().flat_map(|(key, action)| [key.cyan().bold(), format!(" {action}  ").into()]));
    line
}
