//! What the algorithms achieve, over 30 seeds of 300 periods.

use mdwarf::desync::Algorithm::{self, ExtDesync, Lightweight, MDwarf, MDwarfPlus};
use mdwarf::sim::{Report, Selection, Settings, Traffic};

use crate::common::{mean, mean_error, runs, runs_of, settings};

fn running(topology: &str, algorithm: Algorithm) -> Settings {
    settings(topology, |s| s.node.algorithm = algorithm)
}

fn mean_min_slot(settings: &Settings) -> f64 {
    mean(&runs(settings), |run| run.min_slot_ms)
}

/// In how many runs the nodes `a` and `b` end within 30 ms of each other.
fn together(runs: &[Report], a: u16, b: u16) -> usize {
    let apart = |run: &Report| (run.phases_ms[&a] - run.phases_ms[&b]).abs();
    runs.iter().filter(|run| !(30.0..970.0).contains(&apart(run))).count()
}

#[test]
fn rust_networks_reach_even_slots() {
    for topology in ["chain:3", "clique:8", "star:10"] {
        let error = mean_error(&running(topology, MDwarf));
        assert!(error < 6.0, "{topology}: {error} ms");
    }
}

#[test]
fn absorption_lets_the_ends_of_a_chain_share_a_slot() {
    let absorbing = runs(&running("chain:4", MDwarf));
    let smallest = mean(&absorbing, |run| run.min_slot_ms);
    assert!(together(&absorbing, 0, 3) > 15 && smallest >= 0.9 * 1000.0 / 3.0, "{smallest} ms");
    assert!(mean_min_slot(&settings("chain:4", |s| s.node.absorb = false)) < 0.8 * smallest);
}

#[test]
fn relaying_keeps_hidden_terminals_apart() {
    let (with, without) = (runs(&running("chain:3", MDwarf)), runs(&settings("chain:3", |s| s.node.relay = false)));
    assert!(together(&with, 0, 2) == 0 && together(&without, 0, 2) > 20);
    assert!(mean(&without, |run| run.min_slot_ms) < 25.0 && mean(&with, |run| run.min_slot_ms) > 325.0);
    let loss = |runs| 1.0 - mean(runs, |run| run.delivery);
    assert!(loss(&without) > 0.005 && loss(&with) < 0.0005);
}

#[test]
#[ignore = "a long sweep: run scripts/test"]
fn mdwarf_matches_the_published_error_and_beats_the_baselines() {
    for (nodes, published) in [(4, 8.2), (8, 4.2), (16, 4.5), (32, 4.5)] {
        let on_air = |algorithm| mean(&runs(&running(&format!("clique:{nodes}"), algorithm)), |run| run.air_rmse_ms);
        let error = on_air(MDwarf);
        let short =
            mean(&runs(&settings(&format!("clique:{nodes}"), |s| s.node.max_payload = 28)), |run| run.air_rmse_ms);
        assert!(
            [error, short].iter().all(|ours| (ours / published - 1.0_f64).abs() <= 0.15),
            "{nodes} nodes: {error}, {short} ms"
        );
        assert!(nodes < 8 || (error < on_air(ExtDesync) && error < on_air(Lightweight)), "{nodes} nodes");
    }
}

#[test]
fn the_baselines_do_what_they_promise_on_one_hop() {
    for algorithm in [Algorithm::Dwarf, Algorithm::Desync, ExtDesync] {
        assert!(mean_error(&running("clique:8", algorithm)) < 6.0, "{algorithm}");
    }
    // Half the fair share, less the radio's scatter.
    assert!(mean_min_slot(&running("clique:8", Lightweight)) > 1000.0 / 16.0 - 5.0);
}

#[test]
fn a_star_converges_with_a_large_saving_gain() {
    for algorithm in [MDwarf, MDwarfPlus] {
        let error = mean_error(&settings("star:10", |s| (s.node.algorithm, s.node.beta) = (algorithm, 16)));
        assert!(error < 10.0, "{algorithm}: {error} ms");
    }
}

fn median_convergence(runs: &[Report]) -> u32 {
    let mut periods: Vec<_> = runs.iter().map(|run| run.converged_period.unwrap_or(run.periods)).collect();
    periods.sort_unstable();
    (periods[(periods.len() - 1) / 2] + periods[periods.len() / 2]).div_ceil(2) as u32
}

/// The error of `mdwarf-plus` is under `limit` ms at every size, and from 16 nodes on it converges 3 times sooner.
fn assert_precise_and_quick(shape: &str, max_payload: u8, seeds: u64, limit: f64) {
    for size in 2..=32 {
        let case = format!("{shape}:{size}");
        let runs = |algorithm, periods| {
            let change = |s: &mut Settings| {
                (s.node.algorithm, s.node.max_payload, s.periods) = (algorithm, max_payload, periods)
            };
            runs_of(&settings(&case, change), seeds)
        };
        let plus = runs(MDwarfPlus, 300);
        let error = mean(&plus, |run| run.rmse_ms);
        assert!(error < limit, "{case}, {max_payload} bytes: {error} ms");
        if size >= 16 {
            // A shorter run can only flatter mdwarf.
            let thrice = 3 * median_convergence(&plus);
            let published = median_convergence(&runs(MDwarf, thrice + 10));
            assert!(published >= thrice, "{case}, {max_payload} bytes: {published} periods, and not {thrice}");
        }
    }
}

/// A clique's runs differ little, and cost the most.
#[test]
#[ignore = "a long sweep: run scripts/test"]
fn the_extension_is_precise_and_quick_in_every_clique() {
    assert_precise_and_quick("clique", 28, 3, 0.1);
    assert_precise_and_quick("clique", 114, 3, 0.1);
}

#[test]
#[ignore = "a long sweep: run scripts/test"]
fn so_it_is_in_every_star_with_long_lists() {
    assert_precise_and_quick("star", 114, 30, 0.1);
}

#[test]
#[ignore = "a long sweep: run scripts/test"]
fn so_it_is_in_every_star_with_short_lists() {
    assert_precise_and_quick("star", 28, 30, 0.25);
}

#[test]
fn the_extension_is_precise_even_with_loss_or_drift() {
    for topology in ["clique:4", "clique:32", "star:10", "star:32"] {
        for (loss, drift_ppm, limit) in [(0.2, 0.0, 0.25), (0.0, 50.0, 0.2)] {
            let mut settings = running(topology, MDwarfPlus);
            (settings.radio.loss, settings.drift_ppm) = (loss, drift_ppm);
            let error = mean(&runs_of(&settings, 10), |run| run.rmse_ms);
            assert!(error <= limit, "{topology}, loss {loss}, {drift_ppm} ppm: {error} ms");
        }
    }
}

#[test]
fn the_extension_packs_multi_hop_networks() {
    for (topology, slots, share) in [
        ("cycle:10", 4.0, 0.9),
        ("dumbbell:20", 11.0, 0.9),
        ("mesh", 6.0, 0.9),
        ("chain:10", 3.0, 0.75),
        ("grid:10x10", 5.0, 0.5),
    ] {
        let (runs, ideal) = (runs(&running(topology, MDwarfPlus)), 1000.0 / slots);
        let smallest = mean(&runs, |run| run.min_slot_ms);
        assert!(smallest >= share * ideal, "{topology}: {smallest} ms");
        assert!(
            runs.iter().all(|run| run.history[299].min_slot_ms.unwrap() > 0.4 * ideal),
            "{topology} has a stuck pair"
        );
    }
}

/// The two ways to share a network out: the even ids run the first algorithm.
fn mixtures(topology: &str) -> [Settings; 2] {
    [(MDwarfPlus, MDwarf), (MDwarf, MDwarfPlus)]
        .map(|(even, odd)| settings(topology, |s| (s.node.algorithm, s.mix) = (even, Some((odd, Selection::Half)))))
}

#[test]
#[ignore = "a long sweep: run scripts/test"]
fn half_of_each_is_no_worse_than_mdwarf_alone() {
    for topology in ["clique:4", "clique:16", "clique:32"] {
        let alone = mean_error(&running(topology, MDwarf));
        assert!(mixtures(topology).iter().all(|mixed| mean_error(mixed) <= alone), "{topology}");
    }
    for topology in ["chain:10", "cycle:10", "dumbbell:20", "mesh"] {
        let alone = mean_min_slot(&running(topology, MDwarf));
        assert!(mixtures(topology).iter().all(|mixed| mean_min_slot(mixed) >= alone), "{topology}");
    }
}

/// docs/results.md explains this shortfall.
#[test]
fn a_mixed_star_is_worse_only_under_an_mdwarf_hub_and_only_a_little() {
    for topology in ["star:10", "star:20"] {
        let alone = mean_error(&running(topology, MDwarf));
        let [plus_hub, mdwarf_hub] = mixtures(topology).map(|mixed| mean_error(&mixed));
        assert!(plus_hub <= alone && mdwarf_hub <= alone + 0.2, "{topology}: {plus_hub}, {mdwarf_hub}, {alone} ms");
    }
}

#[test]
fn tdma_delivers_what_csma_cannot() {
    let traffic = |algorithm, access| {
        let runs = runs_of(&settings("star:10", |s| (s.node.algorithm, s.traffic) = (algorithm, Some(access))), 4);
        let traffic = |run: &Report| run.traffic.clone().unwrap();
        let lost_otherwise = mean(&runs, |run| {
            run.traffic.as_ref().map(|t| (t.sent - t.delivered - t.collisions) as f64 / t.sent as f64)
        });
        assert!(lost_otherwise < 0.01, "once the hub is on, only collisions lose frames");
        (mean(&runs, |run| traffic(run).delivery), mean(&runs, |run| Some(traffic(run).goodput_kbps)))
    };
    let csma = traffic(MDwarf, Traffic::Csma);
    for algorithm in [MDwarf, MDwarfPlus] {
        let tdma = traffic(algorithm, Traffic::Tdma);
        assert!(tdma.0 >= 0.99 && tdma.0 > csma.0 && tdma.1 > csma.1, "{algorithm}: {tdma:?} against {csma:?}");
    }
}
