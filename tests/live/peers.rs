//! Protocol code that others wrote, talking to ours. `tests/peers/setup` provides it.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use crate::support::*;

fn in_package(path: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    assert!(path.exists(), "{} is missing: run tests/peers/setup", path.display());
    path
}

fn moteconnection(port: u16) -> Program {
    let program = in_package("target/peers/debug/moteconnection-client");
    let client = Program::start(Command::new(program).arg(format!("sf@127.0.0.1:{port}")));
    assert_eq!(client.line(), "connected");
    client
}

#[test]
#[ignore = "needs the moteconnection client: run scripts/test"]
fn moteconnection_exchanges_packets_with_forward() {
    let mote = Mote::new();
    let (_forward, port) = forwarder(&mote, "--ack-timeout 1min");
    let mut client = moteconnection(port);
    client.type_line("3 9 34 137 126 125 0");
    assert_eq!(mote.receive(), [0, 0, 3, 0, 9, 3, 34, 137, 126, 125, 0]);
    mote.send(&packet(&[125, 126]));
    assert_eq!(client.line(), "65535 1 34 6 125 126");
}

#[test]
#[ignore = "needs the moteconnection client: run scripts/test"]
fn moteconnection_exchanges_packets_with_a_simulated_network() {
    let sim = mdwarf("sim --topology clique:2 --period 200ms --serve 0");
    let mut client = moteconnection(sim.port());
    let firing = client.line();
    assert!(firing.starts_with("65535 0 34 208 1 ") || firing.starts_with("65535 1 34 208 1 "), "{firing}");

    let mut other = Client::join(sim.port());
    let heard = || {
        // The radio may lose any one frame.
        client.type_line("3 9 0 137 126 125");
        Some(other.receive()).filter(|packet| packet[7] == 137)
    };
    assert_eq!(eventually(|| "its packet".into(), heard), [0, 0, 3, 0x03, 0xE8, 2, 34, 137, 126, 125]);
}

#[test]
#[ignore = "needs tinyos3: run scripts/test"]
fn tinyos3_exchanges_frames_and_acks_with_forward() {
    let (ours, theirs) = (Mote::new(), Mote::new());
    let mut python = Command::new(in_package("target/peers/venv/bin/python"));
    let peer = Program::start(python.arg(in_package("tests/peers/serial_peer.py")).arg(theirs.path()));
    assert_eq!(peer.line(), "ready");
    let (forward, port) = forwarder(&ours, "--ack-timeout 1min");
    let mut client = Client::join(port);
    client.send(&packet(&[0x01, 0x7E, 0x7D, 0xFF]));

    // A cable between the two lines.
    let carry = |from: &Mote, to: &Mote| {
        let mut byte = [0];
        while from.has_input_within(Duration::ZERO) {
            from.line().read_exact(&mut byte).and_then(|()| to.line().write_all(&byte)).unwrap();
        }
    };
    let mut lines = Vec::new();
    eventually(
        || format!("tinyos3's ack; its log:\n{}", peer.log()),
        || {
            carry(&ours, &theirs);
            carry(&theirs, &ours);
            lines.extend(peer.line_if_any());
            lines.last().filter(|line| line.starts_with("acked")).map(drop)
        },
    );
    assert_eq!(lines, ["protocol 0x44 dest 65535 group 34 type 6 017e7dff", "acked True"]);
    assert_eq!(client.receive(), [0, 0xFF, 0xFF, 0, 0, 4, 0, 0x89, 0xFF, 0x7D, 0x7E, 0x01]);
    assert_eq!(forward.expect_count("/link/sent", 1)["link"]["damaged"], 0);
}
