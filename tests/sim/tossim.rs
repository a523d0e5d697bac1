//! The experiments of `tests/fixtures/tossim`, repeated here and compared with what TOSSIM gave.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use mdwarf::sim::{EventKind, Frame, Noise, Radio, Simulator, Time, Topology};
use mdwarf::wire::am::Message;
use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus;

const ROUND: Time = Time(100 * Time::MILLISECOND.0);

struct Row(HashMap<String, String>);

impl Row {
    fn text(&self, column: &str) -> &str {
        &self.0[column]
    }

    fn number(&self, column: &str) -> f64 {
        self.0[column].parse().unwrap()
    }

    #[track_caller]
    fn expect(&self, column: &str, measured: f64, tolerance: f64) {
        assert!((measured - self.number(column)).abs() <= tolerance, "{column} is {measured} here: {:?}", self.0);
    }
}

fn rows(name: &str, keep: impl Fn(&Row) -> bool) -> Vec<Row> {
    let mut reader = csv::Reader::from_path(format!("tests/fixtures/tossim/{name}.csv")).unwrap();
    let rows: Vec<Row> = reader.deserialize().map(|row| Row(row.unwrap())).filter(keep).collect();
    assert!(!rows.is_empty());
    rows
}

fn network(links: impl IntoIterator<Item = (u16, u16, f64)>, radio: &Radio) -> Simulator {
    let links = links.into_iter().flat_map(|(a, b, gain)| [(a, b, gain as f32), (b, a, gain as f32)]);
    let mut simulator = Simulator::new(Arc::new(Topology::new([], links).unwrap()), radio, 1);
    (0..simulator.topology().len()).for_each(|node| simulator.power_on_at(node, Time::ZERO));
    while simulator.next_event(ROUND).is_some() {}
    simulator
}

/// Lets each of `senders` broadcast 28 bytes at its offset into each round, and returns its receptions per round.
fn receptions(mut simulator: Simulator, rounds: u32, mut senders: impl FnMut() -> Vec<(Time, usize)>) -> Vec<f64> {
    let mut received = vec![0.0; simulator.topology().len()];
    let mut run_until = |simulator: &mut Simulator, end| {
        while let Some(event) = simulator.next_event(end) {
            if let EventKind::Received { from } = event.kind {
                received[from] += 1.0 / f64::from(rounds);
            }
        }
    };
    for round in 1..=rounds {
        let mut senders = senders();
        senders.sort_unstable();
        for (offset, node) in senders {
            run_until(&mut simulator, ROUND * round + offset);
            // Loud noise can hold a frame back for a whole round, and then this one counts as lost.
            let _ = simulator.send(node, Frame::new(Message::broadcast(node as u16, 6, &[0; 28])).unwrap());
        }
    }
    run_until(&mut simulator, ROUND * (rounds + 1));
    received
}

fn check_reception(trace: &str, lines: usize, noise: Noise, tolerance: f64) {
    let mut radio = Radio::default();
    radio.noise = noise;
    for row in rows("prr_vs_gain", |row| row.text("trace") == trace && row.number("trace_lines") == lines as f64) {
        let simulator = network([(0, 1, row.number("gain_db"))], &radio);
        row.expect("prr", receptions(simulator, 20_000, || vec![(Time::ZERO, 0)])[0], tolerance);
    }
}

fn reference_noise(trace: &str, lines: usize) -> Noise {
    let folder = std::env::var_os("MDWARF_REFERENCE").expect("MDWARF_REFERENCE names the reference folder");
    let text = std::fs::read_to_string(Path::new(&folder).join(format!("tossim/noise/{trace}.txt"))).unwrap();
    Noise::from_trace(text.split_inclusive('\n').take(lines).collect::<String>().as_bytes(), trace).unwrap()
}

#[test]
fn reception_against_gain() {
    check_reception("const-98", 1000, Noise::default(), 0.03);
}

#[test]
#[ignore = "needs MDWARF_REFERENCE"]
fn reference_reception_against_gain_under_meyer_heavy() {
    check_reception("meyer-heavy", 1000, reference_noise("meyer-heavy", 1000), 0.03);
    check_reception("meyer-heavy", 196_608, reference_noise("meyer-heavy", 196_608), 0.05);
}

#[test]
fn hidden_terminals() {
    let mut fixed = Radio::default();
    fixed.csma.initial_backoff = 20..21;
    for (file, radio, column, unit) in [
        ("hidden_terminal", Radio::default(), "offset_ms", Time::MILLISECOND),
        ("hidden_terminal_fixed_backoff", fixed, "offset_symbols", Time::SYMBOL),
    ] {
        for row in rows(file, |_| true) {
            let simulator = network([(0, 2, row.number("gain_a_db")), (1, 2, row.number("gain_b_db"))], &radio);
            let offset = Time((row.number(column) * unit.0 as f64) as u64);
            let received = receptions(simulator, 10_000, || vec![(Time::ZERO, 0), (offset, 1)]);
            row.expect("prr_a", received[0], 0.03);
            row.expect("prr_b", received[1], 0.03);
        }
    }
}

#[test]
fn simultaneous_sends() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for row in rows("simultaneous", |_| true) {
        let (nodes, gain) = (row.number("nodes") as u16, row.number("gain_db"));
        let simulator = network((0..nodes).flat_map(|a| (0..a).map(move |b| (a, b, gain))), &Radio::default());
        let jitter = row.number("jitter_us") as u64 * Time::MILLISECOND.0 / 1000;
        let all = || (0..nodes.into()).map(|node| (Time(rng.random_range(0..=jitter)), node)).collect();
        let received: f64 = receptions(simulator, row.number("rounds") as u32, all).iter().sum();
        row.expect("delivery_ratio", received / f64::from(nodes * (nodes - 1)), 0.03);
    }
}

#[test]
fn idle_latency() {
    for row in rows("latency_idle", |_| true) {
        let payload = vec![0; row.number("payload_bytes") as usize];
        let frame = match (row.text("mode"), Message::broadcast(0, 6, &payload)) {
            ("broadcast", message) => Frame::new(message).unwrap(),
            (_, message) => Frame::new(Message { dest: 1, ..message }).unwrap().with_ack(),
        };
        let (mut simulator, mut latencies) = (network([(0, 1, -60.0)], &Radio::default()), Vec::new());
        for _ in 0..20_000 {
            let sent = simulator.now();
            simulator.send(0, frame.clone()).unwrap();
            while let Some(event) = simulator.next_event(sent + ROUND) {
                if let ("receive", EventKind::Received { .. }) | ("sendDone", EventKind::SendDone(_)) =
                    (row.text("event"), event.kind)
                {
                    latencies.push(simulator.now() - sent);
                }
            }
        }
        let symbols = |column| Time::SYMBOL * row.number(column) as u32;
        assert_eq!(
            latencies.iter().min().zip(latencies.iter().max()),
            Some((&symbols("min_symbols"), &symbols("max_symbols")))
        );
        row.expect("mean_ms", latencies.iter().map(|latency| latency.as_millis()).sum::<f64>() / 20_000.0, 0.1);
    }
}

#[test]
#[ignore = "needs MDWARF_REFERENCE"]
fn reference_noise_statistics() {
    for row in rows("noise_stats", |row| row.text("source") != "input") {
        let noise = reference_noise(row.text("trace"), row.number("trace_lines") as usize);
        let samples: Vec<f64> = noise.chain(1).take(2_000_000).collect();
        let mean_of = |term: &dyn Fn(&[f64]) -> f64| samples.windows(2).map(term).sum::<f64>() / samples.len() as f64;
        let mean = mean_of(&|pair| pair[0]);
        let variance = mean_of(&|pair| (pair[0] - mean).powi(2));
        // The tolerances are a little over the spread of TOSSIM's own three seeds.
        row.expect("mean_dbm", mean, 0.4);
        row.expect("sd_db", variance.sqrt(), 0.4);
        row.expect("min_dbm", samples.iter().copied().fold(0.0, f64::min), 0.0);
        row.expect("max_dbm", samples.iter().copied().fold(-200.0, f64::max), 0.0);
        row.expect("frac_ge_m90", mean_of(&|pair| (pair[0] >= -90.0).into()), 0.02);
        row.expect("frac_ge_m72", mean_of(&|pair| (pair[0] >= -72.0).into()), 0.004);
        row.expect("lag1_autocorr", mean_of(&|pair| (pair[0] - mean) * (pair[1] - mean)) / variance, 0.015);
    }
}

#[test]
#[ignore = "needs MDWARF_REFERENCE"]
fn reference_gain_files_load() {
    let folder = Path::new(&std::env::var_os("MDWARF_REFERENCE").unwrap()).join("tossim/topologies");
    let size = |name| Topology::from_file(&folder.join(name)).map(|topology| (topology.len(), topology.link_count()));
    for (name, nodes, links) in [
        ("15-15-medium-mica2-grid.txt", 225, 50_400),
        ("15-15-tight-mica2-grid.txt", 225, 50_400),
        ("with-comments.txt", 5, 8),
        ("noise-lines-first.txt", 6, 30),
        ("no-keyword.txt", 3, 4),
    ] {
        assert_eq!(size(name).unwrap(), (nodes, links), "{name}");
    }
    assert!(size("not-a-gain-file.txt").unwrap_err().to_string().contains(":5: this looks like `id x y` coordinates"));
}
