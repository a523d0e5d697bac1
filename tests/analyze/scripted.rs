//! Nodes that fire exactly as a test says.

use std::time::Duration;

use mdwarf::analysis::health::{Monitor, Report, Thresholds};
use mdwarf::wire::am::Message;
use mdwarf::wire::firing::{AM_TYPE, Entry, Header};

#[derive(Clone)]
pub struct Node {
    pub id: u16,
    pub phase_ms: f64,
    pub hears: Vec<u16>,
    /// What it announces, in 1/1024 s, and what it takes.
    pub period: (u16, f64),
    pub first_seq: u8,
    /// Which of its firings reach the receiver.
    pub arrives: fn(u32) -> bool,
}

pub fn node(id: u16, phase_ms: f64, hears: &[u16]) -> Node {
    Node { id, phase_ms, hears: hears.to_vec(), period: (1024, 1000.0), first_seq: 0, arrives: |_| true }
}

/// Three nodes in a row, with even slots.
pub fn chain() -> Vec<Node> {
    vec![node(1, 100.0, &[2]), node(2, 433.0, &[1, 3]), node(3, 767.0, &[2])]
}

/// The times and payloads of the first `seconds`. The radio delays each message by 2 to 11 ms.
pub fn traffic(nodes: &[Node], seconds: u32) -> Vec<(Duration, Vec<u8>)> {
    let mut traffic = Vec::new();
    for node in nodes {
        let delay_ticks = |firing: u32| 66 + (firing * 113 + u32::from(node.id) * 57) % 295;
        let entries = node.hears.iter().map(|&id| {
            let other = nodes.iter().find(|other| other.id == id).unwrap();
            Entry { id, phase: ((other.phase_ms - node.phase_ms).rem_euclid(1000.0) * 65.536) as u16 }
        });
        for firing in (0..(f64::from(seconds) * 1000.0 / node.period.1) as u32).filter(|&firing| (node.arrives)(firing))
        {
            let header = Header {
                seq: node.first_seq.wrapping_add(firing as u8),
                sender: node.id,
                period: node.period.0,
                shift: 0,
                last_delay: firing.checked_sub(1).map(|last| delay_ticks(last) as u16),
                total: node.hears.len() as u8,
            };
            let ms = node.phase_ms + f64::from(firing) * node.period.1 + f64::from(delay_ticks(firing)) / 32.768;
            traffic.push((
                Duration::from_secs_f64(ms / 1e3),
                header.emit(entries.clone(), &[], &mut [0; 114]).unwrap().to_vec(),
            ));
        }
    }
    traffic.sort();
    traffic
}

/// As a BaseStation's own injected messages do, all have one AM source.
pub fn message(payload: &[u8]) -> Message<'_> {
    Message::broadcast(10, AM_TYPE, payload)
}

pub fn monitor(traffic: &[(Duration, Vec<u8>)], stamp: impl Fn(Duration) -> Option<Duration>) -> Monitor {
    let mut monitor = Monitor::new();
    traffic.iter().for_each(|(time, payload)| monitor.observe(&message(payload), stamp(*time)));
    monitor
}

pub fn report(monitor: &Monitor) -> Report {
    monitor.report(Thresholds::default()).expect("there were firing messages")
}
