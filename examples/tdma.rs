//! An application on `desync::Node`: the leaves of a star send to its hub as fast as they can, each in its own slot.
//! `nesc/tdma` is the same in nesC. Here the simulator is the clock and the radio.
//!
//!     cargo run --example tdma

use std::error::Error;

use mdwarf::desync::{Algorithm, Config, Instant, Node};
use mdwarf::sim::{EventKind, Fate, Frame, Layout, Radio, Simulator, Time};
use mdwarf::wire::am::Message;
use mdwarf::wire::firing;

const HUB: u16 = 0;
const AM_READING: u8 = 0xD1;

/// Returns how many readings were sent, and how many arrived.
fn collect(seconds: u32) -> Result<(u32, u32), Box<dyn Error>> {
    let topology = "star:6".parse::<Layout>()?.topology(1)?;
    let mut radio = Simulator::new(topology.clone(), &Radio::default(), 1);
    let mut nodes = Vec::new();
    for (index, &id) in topology.ids().iter().enumerate() {
        let mut config = Config::new(id);
        config.algorithm = Algorithm::MDwarfPlus;
        nodes.push(Node::new(config, Instant(0))?);
        radio.power_on_at(index, Time::MILLISECOND * 37 * id.into());
    }

    let (mut sent, mut arrived) = (0_u32, 0);
    while let Some(event) = radio.next_event(Time::SECOND * seconds) {
        let (node, ticks) = (&mut nodes[event.node], radio.clock(event.node));
        let (id, now) = (node.config().id, Instant(ticks as u32));
        match event.kind {
            EventKind::Timer => {
                let frame = Frame::new(Message::broadcast(id, firing::AM_TYPE, &node.fire(now))).ok_or("too long")?;
                radio.send(event.node, frame)?;
            }
            EventKind::Received { from } if radio.frame(from).message().am_type == firing::AM_TYPE => {
                node.receive(now, radio.frame(from).message().payload)?;
            }
            EventKind::SendDone(fate) => {
                match fate {
                    Fate::Broadcast => node.send_done(now),
                    _ => arrived += u32::from(fate == Fate::Delivered),
                }
                let slot = node.slot();
                if id != HUB && slot.settled && slot.contains(now) {
                    let reading = sent.to_be_bytes();
                    let message = Message { dest: HUB, ..Message::broadcast(id, AM_READING, &reading) };
                    radio.send(event.node, Frame::new(message).ok_or("too long")?)?;
                    sent += 1;
                }
            }
            _ => {}
        }
        radio.set_timer(event.node, ticks + u64::try_from(node.next_firing().since(now))?);
    }
    Ok((sent, arrived))
}

fn main() -> Result<(), Box<dyn Error>> {
    let (sent, arrived) = collect(120)?;
    println!("{arrived} of {sent} readings reached the hub in two minutes");
    Ok(())
}

#[test]
fn hidden_terminals_do_not_collide() {
    let (sent, arrived) = collect(120).unwrap();
    assert!(sent > 10_000 && arrived * 100 >= sent * 99, "{arrived} of {sent}");
}
