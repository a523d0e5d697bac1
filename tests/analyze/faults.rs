//! Each fault, planted alone in a healthy network.

use std::time::Duration;

use mdwarf::analysis::health::{Finding, Report, Status, Thresholds};
use mdwarf::wire::am::Message;

use crate::scripted::{Node, chain, message, monitor, node, report, traffic};

fn analyze(nodes: &[Node], seconds: u32) -> Report {
    report(&monitor(&traffic(nodes, seconds), Some))
}

fn planted(change: impl FnOnce(&mut Vec<Node>)) -> Report {
    let mut nodes = chain();
    change(&mut nodes);
    analyze(&nodes, 600)
}

fn sentences(report: &Report) -> Vec<String> {
    report.findings.iter().map(Finding::to_string).collect()
}

fn rounded(report: &Report, measure: fn(&mdwarf::analysis::health::Node) -> Option<f64>) -> Vec<f64> {
    report.nodes.iter().map(|node| measure(node).unwrap().round()).collect()
}

#[test]
fn a_healthy_network_has_exact_phases_and_slots() {
    let report = planted(|_| ());
    assert_eq!((report.healthy, &report.notes[..]), (true, &[][..]));
    assert_eq!(rounded(&report, |node| node.phase_ms), [100.0, 433.0, 767.0]);
    assert_eq!(rounded(&report, |node| node.slot_ms), [333.0, 334.0, 333.0]);
    assert!(report.nodes.iter().all(|node| (node.heard, node.lost, node.reboots) == (600, 0, 0)));
}

#[test]
fn a_conflict_is_found_across_the_wrap_and_without_times() {
    let nodes = [node(1, 997.0, &[2]), node(2, 500.0, &[1, 3]), node(3, 3.0, &[2, 4]), node(4, 250.0, &[3])];
    for stamp in [Some, |_| None] {
        let monitor = monitor(&traffic(&nodes, 30), stamp);
        assert_eq!(
            sentences(&report(&monitor)),
            ["conflict: nodes 1 and 3 are within two hops, and fire 6.0 ms apart"]
        );
        let mut thresholds = Thresholds::default();
        thresholds.min_gap = Some(Duration::from_millis(5));
        assert!(monitor.report(thresholds).unwrap().healthy);
    }
}

#[test]
fn a_node_out_of_the_receivers_range_is_placed_by_the_lists() {
    let report = planted(|nodes| (nodes[2].phase_ms, nodes[2].arrives) = (110.0, |_| false));
    assert_eq!((report.nodes[2].status, report.nodes[2].loss), (Status::Listed, None));
    assert_eq!(sentences(&report), ["conflict: nodes 1 and 3 are within two hops, and fire 10.0 ms apart"]);
}

#[test]
fn uneven_slots() {
    let report = planted(|nodes| nodes[1].phase_ms = 200.0);
    assert!(matches!(report.findings[..], [Finding::UnevenSlots { rmse_ms: 190.0..191.0, .. }]), "{report}");
}

#[test]
fn loss_is_counted_over_wraps_and_lengthens_no_slot() {
    let report = planted(|nodes| {
        nodes[0].arrives = |firing| !(100..400).contains(&firing);
        nodes[1].arrives = |firing| firing % 50 != 48;
    });
    assert_eq!(sentences(&report), ["loss: 300 of node 1's 600 messages did not arrive here"]);
    assert_eq!(report.nodes[1].lost, 12);
    assert!(report.rmse_ms.unwrap() < 5.0);
}

#[test]
fn loss_is_no_fault_only_while_a_slot_is_shared() {
    let lossy: fn(u32) -> bool = |firing| firing % 3 != 1;
    let mut nodes = vec![node(1, 100.0, &[2]), node(2, 433.0, &[1, 3]), node(3, 767.0, &[2, 4]), node(4, 101.0, &[3])];
    nodes.iter_mut().take(2).for_each(|node| node.arrives = lossy);
    let report = analyze(&nodes, 60);
    assert!(matches!(report.findings[..], [Finding::Loss { node: 2, .. }]), "{report}");
    assert!(report.notes[0].contains("shared a slot"), "{report}");
}

#[test]
fn a_mismatched_period_takes_no_part_in_the_slots() {
    let report = planted(|nodes| nodes.push(Node { period: (512, 500.0), ..node(4, 101.0, &[]) }));
    assert_eq!(sentences(&report), ["mismatched period: node 4 has 500.0 ms, and the nodes with 1000.0 ms ignore it"]);
    assert_eq!((report.nodes[3].slot_ms, &report.mismatched_periods[..]), (None, &[4][..]));
}

#[test]
fn a_wrong_clock_is_one_that_differs_from_the_others() {
    let wrong = |report: Report| {
        report.findings.into_iter().filter(|finding| matches!(finding, Finding::ClockRate { .. })).collect::<Vec<_>>()
    };
    assert!(matches!(wrong(planted(|nodes| nodes[2].period.1 = 1024.0))[..], [Finding::ClockRate { node: 3, .. }]));
    assert_eq!(wrong(planted(|nodes| nodes.iter_mut().for_each(|node| node.period.1 = 1024.0))), []);
}

#[test]
fn one_way_links_and_isolation() {
    let report = planted(|nodes| nodes[2].hears.clear());
    assert_eq!(
        sentences(&report),
        ["one-way link: node 2 hears node 3, which does not hear it", "isolated: node 3 hears no other node"]
    );
}

#[test]
fn two_nodes_with_one_id() {
    for first_seq in [0, 1, 3, 100] {
        let report = planted(|nodes| nodes.push(Node { first_seq, ..node(3, 267.0, &[2, 1]) }));
        assert!(report.findings.contains(&Finding::SharedId { node: 3 }), "{first_seq}: {report}");
    }
}

#[test]
fn repeats_are_neither_loss_nor_jitter() {
    let once = traffic(&chain(), 30);
    let twice: Vec<_> = once
        .iter()
        .flat_map(|(time, payload)| [0, 3].map(|ms| (*time + Duration::from_millis(ms), payload.clone())))
        .collect();
    let (once, twice) = (report(&monitor(&once, Some)), report(&monitor(&twice, Some)));
    assert_eq!((twice.healthy, twice.nodes[0].repeats, twice.jitter), (true, 30, once.jitter));
}

#[test]
fn a_network_that_has_stopped_is_silent() {
    let mut monitor = monitor(&traffic(&chain(), 30), Some);
    monitor.listened_until(Duration::from_secs(60));
    assert_eq!(report(&monitor).findings, [1, 2, 3].map(|node| Finding::Silent { node }));
}

#[test]
fn times_that_cannot_be_trusted_are_said_to_be() {
    let traffic = traffic(&chain(), 600);
    let hurried = report(&monitor(&traffic, |time| Some(time / 20)));
    assert!(hurried.healthy && !hurried.timed && hurried.notes[0].contains("fast replay"), "{hurried}");

    let set_back = |time: Duration| Some(time + Duration::from_secs(if time.as_secs() < 300 { 3600 } else { 0 }));
    let reset = report(&monitor(&traffic, set_back));
    assert!(reset.healthy && reset.timed && reset.notes[0].contains("backward"), "{reset}");

    for step in [60, 3600, 1_700_000_100].map(Duration::from_secs) {
        let set_forward =
            report(&monitor(&traffic, |time| Some(if time.as_secs() < 300 { time } else { time + step })));
        assert!(set_forward.healthy && set_forward.notes[0].contains("a clock is set"), "{set_forward}");
    }
}

#[test]
fn other_groups_and_malformed_messages_are_counted_apart() {
    let traffic = traffic(&chain(), 30);
    let mut monitor = monitor(&traffic, Some);
    monitor.observe(&Message { group: 0x33, ..message(&traffic[0].1) }, None);
    monitor.observe(&message(&[2]), None);
    let report = report(&monitor);
    assert!(matches!(report.findings[..], [Finding::Malformed { count: 1, .. }]), "{report}");
    assert!(report.notes[0].contains("1 of group 0x33"), "{report}");
}
