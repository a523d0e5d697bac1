//! Nodes over a radio with a fixed delay, on which two overlapping messages destroy each other.

use mdwarf::desync::{Algorithm, Config, Instant, Node, Payload};

const DELAY: i32 = 200;

struct Mesh {
    nodes: Vec<Node>,
    hears: fn(usize, usize) -> bool,
    start: Instant,
}

impl Mesh {
    fn new(algorithm: Algorithm, start: u32, boots: &[i32], hears: fn(usize, usize) -> bool) -> Self {
        let node = |(id, &boot)| {
            let mut config = Config::new(id);
            config.algorithm = algorithm;
            Node::new(config, Instant(start).plus(boot)).unwrap()
        };
        Self { nodes: (0..).zip(boots).map(node).collect(), hears, start: Instant(start) }
    }

    /// Fires all nodes that are due within one delay of the first, and returns their messages.
    fn step(&mut self) -> Vec<Payload> {
        let due = |node: &Node| node.next_firing().since(self.start);
        let first = self.nodes.iter().map(due).min().unwrap();
        let senders: Vec<usize> =
            (0..self.nodes.len()).filter(|&node| due(&self.nodes[node]) < first + DELAY).collect();
        let mut payloads = Vec::new();
        for &sender in &senders {
            let now = self.nodes[sender].next_firing();
            let payload = self.nodes[sender].fire(now);
            self.nodes[sender].send_done(now.plus(DELAY + 5));
            for (receiver, node) in self.nodes.iter_mut().enumerate().filter(|(node, _)| !senders.contains(node)) {
                if senders.iter().filter(|&&other| (self.hears)(receiver, other)).eq([&sender]) {
                    node.receive(now.plus(DELAY), &payload).unwrap();
                }
            }
            payloads.push(payload);
        }
        payloads
    }

    fn run(&mut self, steps: usize) -> Vec<Payload> {
        (0..steps).flat_map(|_| self.step()).collect()
    }

    fn smallest_gap_ms(&self) -> f64 {
        let mut phases: Vec<i32> = self.nodes.iter().map(|node| node.next_firing().since(self.start) % 32768).collect();
        phases.sort_unstable();
        phases.push(phases[0] + 32768);
        f64::from(phases.windows(2).map(|pair| pair[1] - pair[0]).min().unwrap()) / 32.768
    }
}

#[test]
fn a_clock_that_wraps_changes_nothing() {
    for &algorithm in Algorithm::ALL {
        let [plain, wrapping] = [0, u32::MAX - 20 * 32768]
            .map(|start| Mesh::new(algorithm, start, &[0, 900, 5000, 6000, 20_000], |_, _| true).run(300));
        assert_eq!(plain, wrapping, "{algorithm}");
    }
}

#[test]
fn the_extension_parts_nodes_that_fire_in_step() {
    let pair: fn(usize, usize) -> bool = |_, _| true;
    let hidden: fn(usize, usize) -> bool = |a, b| a == 0 || b == 0;
    for (boots, hears, even_ms) in [(&[0, 0][..], pair, 500.0), (&[9000, 0, 0], hidden, 333.3)] {
        let [published, plus] = [Algorithm::MDwarf, Algorithm::MDwarfPlus].map(|algorithm| {
            let mut mesh = Mesh::new(algorithm, 0, boots, hears);
            mesh.run(300);
            mesh.smallest_gap_ms()
        });
        assert!(published < 1.0 && (plus - even_ms).abs() < 1.0, "{published} and {plus} ms");
    }
}

#[test]
fn slots_settle_end_a_guard_time_early_and_unsettle_for_a_newcomer() {
    let mut mesh = Mesh::new(Algorithm::MDwarfPlus, 0, &[0, 1000, 2000, 3000], |_, _| true);
    mesh.run(16);
    assert!(mesh.nodes.iter().all(|node| !node.slot().settled));
    mesh.run(200);
    for slot in mesh.nodes.iter().map(Node::slot) {
        assert!(slot.settled && slot.end.since(slot.start).abs_diff(8192 - 16 * 32) <= 4, "{slot:?}");
        assert!(slot.contains(slot.start) && !slot.contains(slot.end) && !slot.contains(slot.start.plus(-1)));
    }
    mesh.nodes.push(Node::new(Config::new(4), mesh.nodes[0].slot().start.plus(4000)).unwrap());
    mesh.run(14);
    assert!(mesh.nodes.iter().all(|node| !node.slot().settled));
}
