//! Networks with nesC motes in them.

use mdwarf::desync::{Algorithm, Clock};
use mdwarf::mac::Mode;
use mdwarf::sim::mote::NescProgram;
use mdwarf::sim::{Change, ChangeKind, Hardware, Network, Radio, Selection, Settings, Traffic};

use crate::build::{AVR_LINK, LINK, REFERENCE};
use crate::common::{mean, mean_error, runs_of, settings};

fn with_nesc(topology: &str, nodes: Selection, algorithm: Algorithm) -> Settings {
    settings(topology, |s| (s.nesc, s.program, s.node.algorithm) = (nodes, Some(REFERENCE.clone()), algorithm))
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn nesc_and_mixed_networks_reach_even_slots() {
    for topology in ["chain:3", "clique:8", "star:10"] {
        for nodes in [Selection::All, Selection::Half] {
            let error = mean_error(&with_nesc(topology, nodes.clone(), Algorithm::MDwarf));
            assert!(error < 6.0, "{topology}, {nodes:?}: {error} ms");
        }
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn the_extension_stays_within_0_8_ms_with_nesc_motes() {
    // A clique's runs differ little, and cost the most.
    for (shape, seeds) in [("clique", 2), ("star", 10)] {
        for (size, max_payload) in (2..=32).flat_map(|size| [(size, 28), (size, 114)]) {
            let mut settings = with_nesc(&format!("{shape}:{size}"), Selection::All, Algorithm::MDwarfPlus);
            settings.node.max_payload = max_payload;
            let error = mean(&runs_of(&settings, seeds), |run| run.rmse_ms);
            assert!(error < 0.8, "{shape}:{size}, {max_payload} bytes: {error} ms");
        }
    }
    let error = mean(&runs_of(&with_nesc("star:32", Selection::Half, Algorithm::MDwarfPlus), 10), |run| run.rmse_ms);
    assert!(error < 0.8, "half of star:32: {error} ms");
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn with_no_backoff_their_error_on_the_air_is_within_0_7_ms() {
    for topology in ["clique:2", "clique:4", "clique:8", "clique:16", "clique:32"] {
        for hardware in [Hardware::Tossim, Hardware::Micaz] {
            let mut settings = with_nesc(topology, Selection::All, Algorithm::MDwarfPlus);
            (settings.program, settings.mac, settings.radio) = (Some(LINK.clone()), Mode::Exact, Radio::of(hardware));
            (settings.node.max_payload, settings.periods) = (28, 100);
            let error = mean(&runs_of(&settings, 6), |run| run.air_rmse_ms);
            assert!(error <= 0.7, "{topology}, {hardware:?}: {error} ms");
        }
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn nesc_motes_carry_tdma_traffic_across_a_reboot() {
    let mut settings = with_nesc("star:6", Selection::All, Algorithm::MDwarfPlus);
    settings.traffic = Some(Traffic::Tdma);
    let time = std::time::Duration::from_secs(100);
    settings.changes = vec![Change { kind: ChangeKind::Reboot, nodes: Selection::Ids(vec![2]), time }];
    let report = Network::new(&settings, 1).unwrap().run().unwrap();
    assert_eq!(report.nesc_nodes, [0, 1, 2, 3, 4, 5]);
    assert!((100..160).contains(&report.converged_period.unwrap()), "{:?}", report.converged_period);
    let traffic = report.traffic.unwrap();
    assert!(traffic.sent > 20_000 && traffic.delivery.unwrap() > 0.99, "{traffic:?}");
}

/// Settings that between them take every path of the rule and the link layer, with drift and a reboot.
fn varied_networks() -> impl Iterator<Item = Settings> {
    use Algorithm::{MDwarf, MDwarfPlus};
    let networks = [
        ("star:12", MDwarfPlus, Hardware::Micaz, Mode::Sleep, Some(1.0), 0.0),
        ("clique:7", MDwarfPlus, Hardware::Micaz, Mode::Exact, Some(3.0), 0.6),
        ("mesh", MDwarf, Hardware::Tossim, Mode::Sleep, Some(0.5), 0.2),
        ("grid:3x3", MDwarfPlus, Hardware::Tossim, Mode::Exact, None, 0.1),
        ("grid:4x3", MDwarfPlus, Hardware::Tossim, Mode::Sleep, Some(0.3), 0.1),
        ("clique:2", MDwarf, Hardware::Micaz, Mode::Stock, None, 0.0),
    ];
    networks.into_iter().map(|(topology, algorithm, hardware, mac, rate, loss)| {
        settings(topology, |s| {
            (s.node.algorithm, s.node.max_payload, s.node.clock) = (algorithm, 28, Clock::Millis);
            (s.radio, s.mac, s.traffic, s.rate, s.acks) = (Radio::of(hardware), mac, Some(Traffic::Tdma), rate, true);
            (s.radio.loss, s.drift_ppm, s.periods, s.keep_firings) = (loss, 50.0, 70, true);
            // Long enough for the rebooted node to come to rest again.
            s.periods += if mac == Mode::Sleep && algorithm == MDwarfPlus { 40 } else { 0 };
            let time = std::time::Duration::from_secs(40);
            s.changes = vec![Change { kind: ChangeKind::Reboot, nodes: Selection::Ids(vec![1]), time }];
        })
    })
}

fn assert_runs_as_in_rust(rust: &Settings, program: &NescProgram, nodes: Selection, seed: u64) {
    let mut nesc = rust.clone();
    (nesc.nesc, nesc.program) = (nodes, Some(program.clone()));
    let [by_rust, mut by_nesc] = [rust, &nesc].map(|settings| Network::new(settings, seed).unwrap().run().unwrap());
    assert!(!std::mem::take(&mut by_nesc.nesc_nodes).is_empty() && by_rust.traffic.as_ref().unwrap().arrived > 100);
    assert_eq!(serde_json::to_string(&by_rust).unwrap(), serde_json::to_string(&by_nesc).unwrap());
    assert!(by_rust.firings == by_nesc.firings, "seed {seed}");
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_network_of_nesc_motes_runs_exactly_as_one_of_rust_nodes() {
    for settings in varied_networks() {
        (1..=3).for_each(|seed| assert_runs_as_in_rust(&settings, &LINK, Selection::All, seed));
    }
}

#[test]
#[ignore = "needs nescc, avr-gcc and simavr: run scripts/test"]
fn so_does_one_where_int_has_16_bits() {
    for settings in varied_networks().take(3) {
        assert_runs_as_in_rust(&settings, &AVR_LINK, Selection::Ids(vec![0, 1, 2]), 1);
    }
}
