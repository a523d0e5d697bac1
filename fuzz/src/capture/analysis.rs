//! The health report adds up, whatever the traffic.

use mdwarf::analysis::health::{Monitor, Thresholds};

use super::Packet;
use crate::text;

pub fn check(packets: &[Packet]) {
    let mut monitor = Monitor::new();
    for packet in packets {
        if let Some(message) = packet.record().message() {
            monitor.observe(&message, packet.time);
        }
    }
    let report = monitor.report(Thresholds::default());
    assert_eq!(report.is_some(), monitor.firings() > 0);
    let Some(report) = report else { return };

    assert_eq!(report.nodes.iter().map(|node| node.heard + node.repeats).sum::<u64>(), monitor.firings());
    assert_eq!(report.healthy, report.findings.is_empty());
    for node in &report.nodes {
        assert!(node.loss.is_none_or(|loss| (0.0..=1.0).contains(&loss)), "{node:?}");
        let is_in_period = |ms: &f64| (0.0..=report.period_ms + 0.001).contains(ms);
        assert!(node.phase_ms.iter().chain(&node.slot_ms).all(is_in_period), "{node:?}");
    }
    let is_known = |id: &u16| report.nodes.iter().any(|node| node.id == *id);
    assert!(report.conflicts.iter().all(|pair| pair.nodes[0] < pair.nodes[1] && pair.nodes.iter().all(is_known)));

    // JSON would hide these as null.
    let every_number = format!("{report:?} {:?}", monitor.timeline());
    assert!(!every_number.contains("NaN") && !every_number.contains(" inf"), "{every_number}");
    text::assert_printable(&report.to_string());
}
