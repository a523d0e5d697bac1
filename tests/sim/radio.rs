//! The radio's rules, one at a time, with the backoff pinned.

use std::sync::Arc;

use mdwarf::sim::{EventKind, Fate, Frame, Radio, SendError, Simulator, Time, Topology};
use mdwarf::wire::am::{BROADCAST, Message};

fn network(links: &[(u16, u16, f32)]) -> Simulator {
    let mut radio = Radio::default();
    radio.csma.initial_backoff = 20..21;
    let mut simulator = Simulator::new(Arc::new(Topology::new([], links.iter().copied()).unwrap()), &radio, 1);
    (0..simulator.topology().len()).for_each(|node| simulator.power_on_at(node, Time::ZERO));
    events(&mut simulator, 1);
    simulator
}

fn frame(dest: u16, payload: usize) -> Frame {
    Frame::new(Message { dest, ..Message::broadcast(0, 6, &vec![0; payload]) }).unwrap()
}

fn events(simulator: &mut Simulator, symbols: u32) -> Vec<(usize, EventKind)> {
    let end = simulator.now() + Time::SYMBOL * symbols;
    std::iter::from_fn(|| simulator.next_event(end)).map(|event| (event.node, event.kind)).collect()
}

/// Each send is a node, its payload size, and the symbols until the next. Returns the receivers and the senders.
fn arrivals(links: &[(u16, u16, f32)], sends: &[(usize, usize, u32)]) -> Vec<(usize, usize)> {
    let (mut simulator, mut all) = (network(links), Vec::new());
    for &(node, payload, wait) in sends {
        simulator.send(node, frame(BROADCAST, payload)).unwrap();
        all.extend(events(&mut simulator, wait));
    }
    all.extend(events(&mut simulator, 1000));
    let arrival = |(node, kind)| if let EventKind::Received { from } = kind { Some((node, from)) } else { None };
    all.into_iter().filter_map(arrival).collect()
}

#[test]
fn two_that_find_the_channel_clear_together_are_deaf_to_each_other() {
    let pair = [(0, 1, -60.0), (1, 0, -60.0)];
    assert_eq!(arrivals(&pair, &[(0, 28, 10), (1, 28, 0)]), []);
    assert_eq!(arrivals(&pair, &[(0, 28, 12), (1, 28, 0)]), [(1, 0), (0, 1)]);
}

#[test]
fn the_end_of_any_frame_frees_a_locked_receiver() {
    let links = [(1, 0, -80.0), (2, 0, -120.0), (3, 0, -60.0)];
    assert_eq!(arrivals(&links, &[(1, 100, 60), (3, 0, 0)]), []);
    assert_eq!(arrivals(&links, &[(1, 100, 5), (2, 0, 55), (3, 0, 0)]), [(0, 3)]);
}

#[test]
fn weak_frames_add_up_only_over_the_end_of_a_strong_one() {
    let links = [(1, 0, -60.0), (2, 0, -69.5), (3, 0, -69.5), (4, 0, -69.5), (5, 0, -69.5), (6, 0, -69.5)];
    let with_interferers_after =
        |wait| arrivals(&links, &[(1, 100, wait), (2, 0, 1), (3, 0, 1), (4, 0, 1), (5, 0, 1), (6, 0, 1)]);
    assert_eq!((with_interferers_after(50), with_interferers_after(220)), (vec![(0, 1)], vec![]));
}

#[test]
fn a_sender_learns_the_fate_of_a_unicast() {
    let fate = |links: &[(u16, u16, f32)], frame: Frame, interferer: Option<usize>| {
        let mut simulator = network(links);
        simulator.send(0, frame).unwrap();
        interferer.inspect(|&node| simulator.send(node, self::frame(BROADCAST, 28)).unwrap());
        events(&mut simulator, 1000).into_iter().rfind(|&(node, _)| node == 0).unwrap().1
    };
    let (both_ways, one_way) = ([(0, 1, -60.0), (1, 0, -60.0), (2, 1, -60.0)], [(0, 1, -60.0)]);
    assert_eq!(fate(&both_ways, frame(1, 4).with_ack(), None), EventKind::SendDone(Fate::Acked));
    assert_eq!(fate(&one_way, frame(1, 4).with_ack(), None), EventKind::SendDone(Fate::Delivered));
    assert_eq!(fate(&both_ways, frame(1, 4), Some(2)), EventKind::SendDone(Fate::Collided));
    assert_eq!(fate(&[(0, 1, -100.0)], frame(1, 4), None), EventKind::SendDone(Fate::Lost));
}

#[test]
fn switching_off_cuts_the_frame_and_the_timer_and_frees_the_channel() {
    let mut simulator = network(&[(0, 1, -60.0), (1, 0, -60.0)]);
    simulator.send(0, frame(BROADCAST, 28)).unwrap();
    assert_eq!(simulator.send(0, frame(BROADCAST, 28)), Err(SendError::Busy));
    simulator.set_timer(0, 100);
    simulator.power_off_at(0, Time::SYMBOL * 60);
    assert_eq!(events(&mut simulator, 1000), [(0, EventKind::Transmitting), (0, EventKind::Stopped)]);
    assert_eq!(simulator.send(0, frame(BROADCAST, 28)), Err(SendError::Off));
    simulator.send(1, frame(BROADCAST, 28)).unwrap();
    assert_eq!(events(&mut simulator, 1000), [(1, EventKind::Transmitting), (1, EventKind::SendDone(Fate::Broadcast))]);
}
