//! A protocol other than ours in the simulator: flooding, in which each node repeats a message once unless it has
//! already heard it often enough.
//!
//!     cargo run --example flood

use std::error::Error;

use mdwarf::sim::{EventKind, Frame, Layout, Radio, Simulator, Time};
use mdwarf::wire::am::Message;

const AM_FLOOD: u8 = 0x42;

#[derive(Clone, Default)]
struct Node {
    copies: u32,
    hops: u8,
}

/// Returns how many nodes were reached and how many sent, and when the last one was reached.
fn flood(layout: &Layout, enough_copies: u32) -> Result<(usize, usize, Time), Box<dyn Error>> {
    let topology = layout.topology(1)?;
    let mut nodes = vec![Node::default(); topology.len()];
    let mut simulator = Simulator::new(topology, &Radio::default(), 1);
    (0..nodes.len()).for_each(|node| simulator.power_on_at(node, Time::ZERO));
    let (mut sent, mut last_reached) = (0, Time::ZERO);

    while let Some(event) = simulator.next_event(Time::SECOND * 10) {
        let (id, node) = (simulator.topology().ids()[event.node], &mut nodes[event.node]);
        match event.kind {
            EventKind::Booted if id == 0 => {
                node.copies = 1;
                simulator.set_timer(event.node, 0);
            }
            EventKind::Received { from } => {
                node.copies += 1;
                if node.copies == 1 {
                    node.hops = simulator.frame(from).message().payload[0] + 1;
                    last_reached = simulator.now();
                    // Up to 30 ms, in ticks of the node's clock, to hear whether others repeat it.
                    simulator.set_timer(event.node, simulator.clock(event.node) + u64::from(id) * 389 % 1000);
                }
            }
            EventKind::Timer if node.copies < enough_copies => {
                let frame = Frame::new(Message::broadcast(id, AM_FLOOD, &[node.hops])).ok_or("too long")?;
                simulator.send(event.node, frame)?;
                sent += 1;
            }
            _ => {}
        }
    }
    Ok((nodes.iter().filter(|node| node.copies > 0).count(), sent, last_reached))
}

fn main() -> Result<(), Box<dyn Error>> {
    let layout: Layout = "random:300:16".parse()?;
    for enough_copies in [2, 3, 4, 100] {
        let (reached, sent, time) = flood(&layout, enough_copies)?;
        println!(
            "quiet after {enough_copies:>3} copies: {reached} of 300 nodes in {:.0} ms, {sent} frames",
            time.as_millis()
        );
    }
    Ok(())
}

#[test]
fn keeping_quiet_saves_frames_and_still_reaches_everyone() {
    let layout = "random:300:16".parse().unwrap();
    let ((reached, fewer, _), (_, all, _)) = (flood(&layout, 4).unwrap(), flood(&layout, 100).unwrap());
    assert!(reached == 300 && all == 300 && fewer < 250, "{reached} reached, {fewer} against {all} frames");
}
