//! The worst that there is to say, in words that fit the screen.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::scene::{BAD, GOOD};
use super::words;
use crate::analysis::health::{Conflict, Finding, OneWayLink};
use crate::text::Escaped;
use crate::watch::model::{FeedState, MAX_NODES, Model};

const MOST_ROWS: usize = 4;
const LONGEST_WORD: usize = 14;

pub fn line(model: &Model, width: u16) -> Line<'static> {
    let nodes = match model.has_more_nodes {
        true => format!("over {MAX_NODES} nodes"),
        false => words::counted(model.nodes.len() as u64, "node"),
    };
    let overdue = model.nodes.iter().filter(|(_, node)| node.rate.is_overdue(model.now));
    let overdue: Vec<u16> = overdue.map(|(&id, _)| id).collect();
    let findings = model.report.as_ref().map_or(&[][..], |report| &report.findings);
    let room = |head: &str| usize::from(width).saturating_sub(head.len() + 2);
    let (head, style, text) = match (&model.feed.trouble, findings) {
        (Some(trouble), _) => ("TROUBLE".into(), BAD, trouble.clone()),
        _ if model.feed.state == FeedState::Away => {
            ("TROUBLE".into(), BAD, "waiting for the source to come back".into())
        }
        (_, [first, ..]) => {
            let head = words::counted(findings.len() as u64, "finding");
            let text = finding(first, room(&head));
            (head, BAD, text)
        }
        _ if !overdue.is_empty() => {
            let head = format!("{} of {nodes} silent", overdue.len());
            let text = ids(&overdue, room(&head));
            (head, BAD, text)
        }
        _ if model.total.total() == 0 => ("waiting".into(), Style::new(), "no packet has come yet".into()),
        _ if model.report.is_some() => ("healthy".into(), GOOD, format!("{nodes}, and no fault found")),
        _ => (nodes, GOOD, "none has fallen silent".into()),
    };
    Line::from(vec![Span::styled(format!("{head}  "), style), Escaped::exact(&text).to_string().into()])
}

/// The diagnosis of a link takes several rows. Wrapping at words leaves part of each unused.
pub fn height(line: &Line, width: u16) -> u16 {
    let width = usize::from(width);
    if line.width() <= width { 1 } else { line.width().div_ceil(width - LONGEST_WORD).min(MOST_ROWS) as u16 }
}

/// Its sentence, or fewer words if that needs over `room` columns.
pub fn finding(finding: &Finding, room: usize) -> String {
    let sentence = finding.to_string();
    match finding {
        _ if sentence.len() <= room => sentence,
        Finding::Conflict(Conflict { nodes: [a, b], gap_ms }) => {
            format!("conflict: nodes {a} and {b} fire {gap_ms:.1} ms apart")
        }
        Finding::UnevenSlots { rmse_ms, even_ms } => {
            format!("uneven slots: {rmse_ms:.1} ms (RMS) from an even {even_ms:.1} ms")
        }
        Finding::Swing { nodes, swing_ms } => {
            format!("swing: {}, by up to {swing_ms:.1} ms", words::counted(nodes.len() as u64, "node"))
        }
        Finding::Drift { network_period_ms, period_ms } => {
            format!("drift: a period of {period_ms:.1} ms becomes {network_period_ms:.1} ms")
        }
        Finding::OneWayLink(OneWayLink { from, to }) => format!("one-way link: node {from} does not hear node {to}"),
        Finding::MismatchedPeriod { node, period_ms, network_ms } => {
            format!("mismatched period: node {node} has {period_ms:.1} ms, not {network_ms:.1} ms")
        }
        Finding::ClockRate { node, measured_ms, others_ms } => {
            format!("clock rate: node {node} takes {measured_ms:.1} ms, not {others_ms:.1} ms")
        }
        Finding::Loss { node, lost, sent } => format!("loss: {lost} of node {node}'s {sent} messages"),
        Finding::SharedId { node } => format!("shared id: two nodes seem to be node {node}"),
        Finding::Malformed { count, .. } => format!("malformed firing messages: {count}"),
        Finding::Silent { .. } | Finding::Isolated { .. } | Finding::Reboots { .. } => sentence,
    }
}

/// As many as fit, and the number of the rest.
fn ids(ids: &[u16], room: usize) -> String {
    let list = |count: usize| {
        let rest = (count < ids.len()).then(|| format!("and {} more", ids.len() - count));
        ids[..count].iter().map(u16::to_string).chain(rest).collect::<Vec<_>>().join(" ")
    };
    (1..=ids.len().min(room)).rev().map(list).find(|text| text.len() <= room).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::health::MAX_CONFLICTS;

    #[test]
    fn every_finding_fits_in_80_columns_with_the_largest_numbers() {
        let (node, ms, count) = (u16::MAX, 63_999.0, u32::MAX.into());
        let room = 80 - format!("{MAX_CONFLICTS} findings  ").len();
        for worst in [
            Finding::Conflict(Conflict { nodes: [node; 2], gap_ms: ms }),
            Finding::UnevenSlots { rmse_ms: ms, even_ms: ms },
            Finding::Swing { nodes: vec![node; 10_000], swing_ms: ms },
            Finding::Drift { network_period_ms: ms, period_ms: ms },
            Finding::OneWayLink(OneWayLink { from: node, to: node }),
            Finding::MismatchedPeriod { node, period_ms: ms, network_ms: ms },
            Finding::ClockRate { node, measured_ms: ms, others_ms: ms },
            Finding::Silent { node },
            Finding::Isolated { node },
            Finding::Loss { node, lost: count, sent: count },
            Finding::Reboots { node, count },
            Finding::SharedId { node },
            Finding::Malformed { count, first: "x".repeat(80) },
        ] {
            assert!(finding(&worst, room).len() <= room, "{}", finding(&worst, room));
        }
    }

    #[test]
    fn ids_that_do_not_fit_are_counted() {
        let ten: Vec<u16> = (1..=10).collect();
        assert_eq!([20, 19].map(|room| ids(&ten, room)), ["1 2 3 4 5 6 7 8 9 10", "1 2 3 4 and 6 more"]);
    }
}
