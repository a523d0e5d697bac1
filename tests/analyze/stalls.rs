//! A receiver whose host stalls, and then stamps all that it was sent meanwhile with one time.

use std::time::Duration;

use mdwarf::analysis::health::{Finding, Monitor};

use crate::scripted::{Node, message, monitor, node, report, traffic};

fn clique() -> Vec<Node> {
    let others = |id| (0..6).filter(|&other| other != id).collect::<Vec<_>>();
    (0..6).map(|id| node(id, f64::from(id) * 1000.0 / 6.0, &others(id))).collect()
}

/// Checks the report after each batch of messages from the tenth second on.
#[track_caller]
fn expect_always_healthy(stamp: impl Fn(Duration) -> Duration, what: &str) {
    let (traffic, mut monitor) = (traffic(&clique(), 35), Monitor::new());
    for batch in traffic.chunk_by(|a, b| stamp(a.0) == stamp(b.0)) {
        batch.iter().for_each(|(time, payload)| monitor.observe(&message(payload), Some(stamp(*time))));
        let report = report(&monitor);
        assert!(batch[0].0.as_secs() < 10 || (report.healthy && report.timed), "{what}: {report}");
    }
}

#[test]
fn a_stall_of_any_length_makes_no_finding() {
    for start in [10_000, 10_160, 10_420, 10_990].map(Duration::from_millis) {
        for length in [10, 20, 45, 80, 200, 450, 700, 1000, 1600, 3000, 12_000].map(Duration::from_millis) {
            let stamp = |time| if (start..start + length).contains(&time) { start + length } else { time };
            expect_always_healthy(stamp, &format!("{length:?} from {start:?}"));
        }
    }
}

#[test]
fn nor_does_a_source_that_never_makes_up_for_one() {
    for length in [30, 100, 450, 1700].map(Duration::from_millis) {
        let stamp = |time: Duration| if time.as_millis() < 10_400 { time } else { time + length };
        expect_always_healthy(stamp, &format!("{length:?}"));
    }
}

#[test]
fn a_node_that_has_really_moved_is_found_within_four_periods() {
    let mut moved = clique();
    moved[1].phase_ms = 330.0;
    let (before, after) = (traffic(&clique(), 10), traffic(&moved, 14));
    let traffic = [&before[..], &after[before.len()..]].concat();
    let report = report(&monitor(&traffic, Some));
    assert!(matches!(report.findings[..], [Finding::Conflict(conflict), ..] if conflict.nodes == [1, 2]), "{report}");
}
