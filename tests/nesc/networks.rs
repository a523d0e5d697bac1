//! Networks with nesC motes in them.

use mdwarf::desync::Algorithm;
use mdwarf::sim::{Change, ChangeKind, Network, Selection, Settings, Traffic};

use crate::build::REFERENCE;
use crate::common::{mean_error, settings};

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
fn the_extension_stays_within_a_millisecond_with_half_the_nodes_nesc() {
    for topology in ["clique:4", "clique:32", "star:32"] {
        let error = mean_error(&with_nesc(topology, Selection::Half, Algorithm::MDwarfPlus));
        assert!(error <= 1.0, "{topology}: {error} ms");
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
