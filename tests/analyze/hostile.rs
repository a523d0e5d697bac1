//! Traffic that no network would send.

use std::time::Duration;

use mdwarf::analysis::health::{MAX_LINKS, MAX_NODES, MAX_PLOTTED_FIRINGS, Monitor};
use mdwarf::plot::{self, Chart};
use mdwarf::wire::firing::{Entry, Header};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::scripted::{message, report};

#[test]
fn endless_newcomers_stop_at_the_limits() {
    let (mut monitor, mut buffer) = (Monitor::new(), [0; 255]);
    for count in 0..70_000_u32 {
        let header = Header { seq: 0, sender: count as u16, period: 1024, shift: 0, last_delay: None, total: 255 };
        let entries = (1..51).map(|step| Entry { id: header.sender.wrapping_add(step), phase: step * 1000 });
        monitor.observe(
            &message(header.emit(entries, &[], &mut buffer).unwrap()),
            Some(Duration::from_micros(count.into())),
        );
    }
    let report = report(&monitor);
    assert_eq!((report.nodes.len(), report.nodes.iter().map(|node| node.hears.len()).sum()), (MAX_NODES, MAX_LINKS));
    assert_eq!(report.notes.iter().filter(|note| note.contains("past the limit")).count(), 2);
    assert!(monitor.timeline().unwrap().firings.len() <= MAX_PLOTTED_FIRINGS);
}

fn any_payload() -> impl Strategy<Value = Vec<u8>> {
    let period = prop_oneof![8 => Just(1024), 1 => Just(1), 1 => Just(u16::MAX)];
    let entries = prop::collection::vec((0..6_u16, any::<u16>()), 0..4);
    (0..4_u8, 0..4_u16, period, any::<(i16, Option<u16>)>(), 0..3_u8, entries).prop_map(
        |(seq, sender, period, (shift, last_delay), unlisted, entries)| {
            let header = Header { seq, sender, period, shift, last_delay, total: entries.len() as u8 + unlisted };
            header.emit(entries.iter().map(|&(id, phase)| Entry { id, phase }), &[], &mut [0; 28]).unwrap().to_vec()
        },
    )
}

fn any_time() -> impl Strategy<Value = Option<Duration>> {
    prop::option::weighted(
        0.9,
        prop_oneof![20 => (0..3000_u64).prop_map(Duration::from_millis), 1 => any::<Duration>()],
    )
}

proptest! {
    #![proptest_config(Config { cases: 1000, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_messages_at_any_times_give_a_consistent_report(traffic in prop::collection::vec((any_payload(), any_time()), 1..40)) {
        let mut monitor = Monitor::new();
        traffic.iter().for_each(|(payload, time)| monitor.observe(&message(payload), *time));
        let report = report(&monitor);
        prop_assert_eq!(report.nodes.iter().map(|node| node.heard + node.repeats).sum::<u64>(), traffic.len() as u64);
        for ms in report.nodes.iter().flat_map(|node| [node.phase_ms, node.slot_ms]).flatten() {
            prop_assert!((0.0..=report.period_ms).contains(&ms), "{report}");
        }
        prop_assert!(!report.to_string().contains("NaN"));
        if let Some(timeline) = monitor.timeline() {
            let svg = plot::svg(&[Chart::phases("", &timeline.firings, timeline.period_ms)], 1);
            prop_assert!(!svg.contains("NaN"));
        }
    }
}
