//! The live node behind a simulated BaseStation, in simulated time, where the truth is known.

use std::collections::VecDeque;
use std::time::Duration;

use super::{NodeOptions, RemoteNode};
use crate::bridge::DEFAULT_BAUD;
use crate::bridge::gateway::Gateway;
use crate::bridge::simulation::base_station::BaseStation;
use crate::desync::Algorithm::{self, MDwarf, MDwarfPlus};
use crate::desync::Config;
use crate::sim::{Hardware, Network, Radio, Settings, Time};

const SEEDS: u64 = 3;

#[derive(Clone, Copy, Debug)]
struct Trial {
    topology: &'static str,
    hardware: Hardware,
    motes: Algorithm,
    node: Algorithm,
    /// What the link adds each way, unknown to the node.
    delay_ms: u64,
    learns: bool,
}

const PLAIN: Trial =
    Trial { topology: "clique:4", hardware: Hardware::Tossim, motes: MDwarf, node: MDwarf, delay_ms: 0, learns: true };

impl Trial {
    /// The slots' error, and the round trip that the node has learnt, in ms.
    fn run(self, seed: u64) -> [f64; 2] {
        let mut settings = Settings::new(self.topology.parse().unwrap());
        (settings.node.algorithm, settings.node.max_payload) = (self.motes, 28);
        (settings.radio, settings.periods, settings.stations) = (Radio::of(self.hardware), 100, 1);
        let mut network = Network::new(&settings, seed).unwrap();
        let mut base = BaseStation::new(network.attach(1000).unwrap(), 1000, Gateway::new(DEFAULT_BAUD), 28);
        let mut options = NodeOptions::new(Config { algorithm: self.node, ..Config::new(100) });
        options.latency = (!self.learns).then_some(Duration::ZERO);
        let mut node = RemoteNode::new(options).unwrap();

        let (delay, mut learnt) = (Time::from(Duration::from_millis(self.delay_ms)), None);
        let mut on_the_way = VecDeque::new();
        while network.now() < network.end() {
            let write = network.now() + node.until_write(network.now().into()).into();
            let next = write.min(base.next_send()).min(network.now() + Time::MILLISECOND);
            network.run_until(next, |heard| assert!(base.hear(heard.time, heard.message))).unwrap();
            base.send_due(&mut network).unwrap();
            let now = network.now();
            on_the_way.extend(base.read(now).map(|(time, packet)| (time + delay, packet)));
            if let Some((time, packet)) = on_the_way.pop_front_if(|(time, _)| *time <= now) {
                node.receive(time.into(), &packet).unwrap();
            }
            if now == write {
                base.write(now + delay, node.fire(now.into())).unwrap();
                learnt = node.written(Some(now.into())).latency_ms;
            }
        }
        [network.into_report().rmse_ms.unwrap(), learnt.unwrap()]
    }

    fn means(self) -> [f64; 2] {
        let runs: Vec<_> = (1..=SEEDS).map(|seed| self.run(seed)).collect();
        [0, 1].map(|figure| runs.iter().map(|run| run[figure]).sum::<f64>() / SEEDS as f64)
    }
}

#[test]
fn the_gateway_model_alone_evens_the_slots_until_the_link_adds_a_delay() {
    let [error, _] = Trial { learns: false, ..PLAIN }.means();
    let [delayed, _] = Trial { learns: false, delay_ms: 30, ..PLAIN }.means();
    assert!(error < 3.0 && delayed > 20.0, "{error} ms, and {delayed} ms with the delay");
}

#[test]
fn the_delay_is_learnt_whatever_the_neighbours_run() {
    for (motes, node) in [(MDwarf, MDwarf), (MDwarfPlus, MDwarfPlus), (MDwarf, MDwarfPlus), (MDwarfPlus, MDwarf)] {
        for (hardware, delay_ms) in
            [(Hardware::Tossim, 0), (Hardware::Tossim, 30), (Hardware::Micaz, 0), (Hardware::Micaz, 30)]
        {
            let trial = Trial { motes, node, hardware, delay_ms, ..PLAIN };
            let [error, round_trip] = trial.means();
            let off = round_trip - 2.0 * delay_ms as f64;
            assert!(error < 3.0 && off.abs() <= 1.5, "{trial:?}: {error} ms, learnt {round_trip} ms");
        }
    }
}

#[test]
fn one_neighbour_is_enough_to_learn_from() {
    for motes in [MDwarf, MDwarfPlus] {
        let trial = Trial { topology: "clique:1", motes, node: MDwarf, delay_ms: 30, ..PLAIN };
        let [_, round_trip] = trial.means();
        assert!((round_trip - 60.0).abs() < 4.0, "{trial:?}: learnt {round_trip} ms");
    }
}

#[test]
fn after_a_long_sleep_it_fires_once_and_not_to_catch_up() {
    let mut node = RemoteNode::new(NodeOptions::new(Config::new(1))).unwrap();
    // Ticks wrap every 36 hours, so the longer sleeps look like the future.
    let mut now = Duration::ZERO;
    for hours in [1, 20, 30] {
        now += Duration::from_hours(hours);
        assert_eq!(node.until_write(now), Duration::ZERO);
        node.fire(now);
        assert!((500..=1500).contains(&node.until_write(now).as_millis()));
    }
}
