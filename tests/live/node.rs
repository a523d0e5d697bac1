//! `node`, in a simulated network and on a serial line.

use std::collections::VecDeque;

use mdwarf::wire::firing::{self, Firing, Header};
use mdwarf::wire::{MAX_PACKET, Packet, am};

use crate::support::*;

const PERIOD_MS: f64 = 250.0;

fn firing_in(packet: &[u8]) -> Firing<'_> {
    Firing::in_message(&Packet::parse(packet).unwrap().message().unwrap()).unwrap().unwrap()
}

/// Waits until the motes' own lists show `nodes` even slots. Those are in simulated time, which load cannot blur.
#[track_caller]
fn expect_even_slots(observer: &mut Client, nodes: usize) {
    let slot = PERIOD_MS / nodes as f64;
    let error_of = |firing: Firing| {
        let mut phases: Vec<f64> = firing.entries().map(|entry| f64::from(entry.phase) / 65536.0 * PERIOD_MS).collect();
        phases.sort_by(f64::total_cmp);
        let errors = phases.iter().zip(1..).map(|(phase, place)| (phase - slot * f64::from(place)).abs());
        if phases.len() == nodes - 1 { errors.fold(0.0, f64::max) } else { f64::INFINITY }
    };
    let mut recent = VecDeque::from([f64::INFINITY; 16]);
    let what = || format!("{nodes} even slots");
    eventually(what, || {
        let packet = observer.receive();
        if firing_in(&packet).header.sender != 100 {
            recent.pop_front();
            recent.push_back(error_of(firing_in(&packet)));
        }
        // The backoff alone scatters a frame by 5 ms either way.
        (recent.iter().filter(|&&error| error < 9.0).count() >= 12).then_some(())
    });
}

fn join_and_leave(sim_options: &str, node_options: &str) {
    let sim = mdwarf(&format!("sim --topology clique:4 --period 250ms --max-payload 28 --serve 0 {sim_options}"));
    let mut observer = Client::join(sim.port());
    expect_even_slots(&mut observer, 4);

    let node =
        mdwarf(&format!("node sf@127.0.0.1:{} --id 100 --period 250ms --format json {node_options}", sim.port()));
    expect_even_slots(&mut observer, 5);
    let knows_its_slot = || {
        let status = node.json();
        let mut ids: Vec<_> =
            status["neighbours"].as_array().unwrap().iter().map(|found| found["id"].as_u64()).collect();
        ids.sort();
        let is_even = (status["slot_ms"].as_f64().unwrap() - PERIOD_MS / 5.0).abs() < 10.0;
        (ids == [0, 1, 2, 3].map(Some) && is_even && status["latency_ms"].is_number()).then_some(())
    };
    eventually(|| "the node to report its slot".into(), knows_its_slot);

    node.interrupt().succeeded();
    expect_even_slots(&mut observer, 4);
}

#[test]
#[ignore = "needs the nesC mote: run scripts/test"]
fn it_joins_nesc_motes_and_the_slots_close_up_when_it_leaves() {
    join_and_leave("--nesc all", "");
}

#[test]
fn the_extension_joins_rust_motes_and_the_slots_close_up_when_it_leaves() {
    join_and_leave("", "--algorithm mdwarf-plus");
}

fn firing_from(sender: u16, period: u16, group: u8, seq: u8) -> Vec<u8> {
    let header = Header { seq, sender, period, shift: 0, last_delay: None, total: 1 };
    let mut payload = [0; 16];
    header.emit([firing::Entry { id: sender + 1, phase: 0x4000 }].into_iter(), &[], &mut payload).unwrap();
    let message = am::Message { group, ..am::Message::broadcast(sender, firing::AM_TYPE, &payload) };
    message.emit(&mut [0; MAX_PACKET]).unwrap().to_vec()
}

#[test]
fn on_a_serial_line_it_lists_its_own_group_and_outlasts_a_replug() {
    let mut mote = Mote::new();
    let node = mdwarf(&format!("node {} --id 7 --period 125ms", mote.source()));
    for connection in 1..=2 {
        node.expect_log_times("connected to", connection);
        let hears = || {
            let sent = mote.receive();
            let firing = firing_in(&sent);
            assert_eq!((firing.header.sender, firing.header.period), (7, 128));
            for (sender, period, group) in [(30, 128, 0x33), (40, 1024, 0x22), (20, 128, 0x22)] {
                mote.send(&firing_from(sender, period, group, firing.header.seq));
            }
            Some(firing.entries().map(|entry| entry.id).collect::<Vec<_>>()).filter(|ids| !ids.is_empty())
        };
        assert_eq!(eventually(|| "a list".into(), hears), [20]);
        mote.unplug();
        node.expect_log_times("waiting to reconnect", connection);
        eventually(|| "a firing without the mote".into(), || node.line().contains("unsent").then_some(()));
        mote.plug();
    }
    node.expect_log("group 0x33");
}

#[test]
fn it_prints_neighbours_by_hop_and_stops_after_its_periods() {
    let server = Listener::new();
    let node = mdwarf(&format!("node sf@{} --id 7 --period 125ms --periods 8", server.address()));
    let mut peer = server.accept().shake_hands();
    while let Some(packet) = peer.next() {
        let reply = record(&firing_from(20, 128, 0x22, firing_in(&packet).header.seq));
        // The last reply may find the node gone.
        let _ = std::io::Write::write_all(&mut peer.socket(), &reply);
    }
    let lines = node.wait().succeeded().lines;
    assert!(lines.len() == 8 && lines[0].ends_with("neighbours none"), "{lines:#?}");
    assert!(lines.iter().any(|line| line.contains(" 20@") && line.contains(" (21@")), "{lines:#?}");
}

#[test]
fn a_node_that_nobody_could_hear_fails() {
    let mote = Mote::new();
    let node = |options| mdwarf(&format!("node {} {options}", mote.source())).wait();
    let ended = node("--id 7 --period 70ms --periods 2");
    assert!(ended.log.contains("no ack after 1 "), "{}", ended.log);
    ended.failed(1, &["no firing reached"]);
    node("--id 0xFFFF").failed(2, &["broadcast"]);
    node("--id 7 --period 10ms").failed(2, &["at least 62.5ms"]);
    node("--id 7 --latency 1s").failed(2, &["a third of the period"]);
}
