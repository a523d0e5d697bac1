//! `forward` with clients that behave.

use std::time::{Duration, Instant};

use crate::support::*;

#[test]
fn the_mote_reaches_every_client_and_a_client_only_the_mote() {
    let mote = Mote::new();
    let (forward, port) = forwarder(&mote, "--ack-timeout 1min");
    forward.expect_log("listening on 127.0.0.1:");
    let mut clients = [Client::join(port), Client::join(port)];
    let (up, down) = (packet(&[0x7E, 0x7D]), [9; 255]);
    clients[0].send(&up);
    assert_eq!(mote.receive(), up);
    mote.send(&down);
    assert_eq!(clients.each_mut().map(Client::receive), [down; 2]);

    forward.expect_count("/link/sent", 1);
    let report: serde_json::Value = serde_json::from_str(&forward.interrupt().succeeded().lines[0]).unwrap();
    let counts = ["clients", "published", "delivered", "lost", "submitted"].map(|name| &report["server"][name]);
    assert_eq!(counts, [2, 1, 2, 0, 1]);
    let latency = |name| report["server"]["latency"][name].as_u64().unwrap();
    assert!(0 < latency("p50_us") && latency("p50_us") <= latency("p99_us"));
}

#[test]
fn reports_come_as_text_by_the_clock_and_at_exit() {
    let mote = Mote::new();
    let forward = mdwarf(&format!("forward {} --port 0 --report-every 10ms", mote.source()));
    let mut client = Client::join(forward.port());
    mote.send(&packet(&[1]));
    client.receive();
    forward.expect_log("1 packets, 1 delivered, 0 lost");
    let ended = forward.interrupt().succeeded();
    assert!(ended.log.lines().last().unwrap().contains("p99") && ended.lines.is_empty(), "{ended:?}");
}

#[test]
fn a_burst_from_a_client_that_leaves_at_once_is_paced_and_complete() {
    let mote = Mote::new();
    let (_forward, port) = forwarder(&mote, "--ack-timeout 1min");
    let (client, began) = (Client::join(port), Instant::now());
    (0..21).for_each(|number| client.send(&numbered(number, 4)));
    drop(client);
    assert!((0..21).all(|number| number_of(&mote.receive()) == number));
    assert!(began.elapsed() >= Duration::from_millis(400));
}

#[test]
fn a_mote_that_never_acks_holds_up_nothing_that_it_sends() {
    let mote = Mote::new();
    let (forward, port) = forwarder(&mote, "--ack-timeout 10min");
    let mut client = Client::join(port);
    client.send(&packet(&[1]));
    mote.read_frame();
    mote.send(&packet(&[2]));
    assert_eq!(client.receive(), packet(&[2]));
    forward.interrupt().succeeded();
}

#[test]
fn clients_stay_connected_across_a_replug() {
    let mut mote = Mote::new();
    let (forward, port) = forwarder(&mote, "--ack-timeout 1min");
    let mut client = Client::join(port);
    mote.unplug();
    forward.expect_log("waiting to reconnect").expect_no_spinning();
    let mut latecomer = Client::join(port);
    client.send(&packet(&[1]));
    forward.expect_log("is away (1 so far)");

    mote.plug();
    forward.expect_log_times("connected to", 2);
    mote.send(&packet(&[2]));
    assert_eq!([client.receive(), latecomer.receive()], [packet(&[2]), packet(&[2])]);
    client.send(&packet(&[3]));
    assert_eq!(mote.receive(), packet(&[3]));
    assert_eq!(forward.report()["link"]["outages"], 1);
}

#[test]
fn read_only_keeps_clients_from_the_mote() {
    let mote = Mote::new();
    let (forward, port) = forwarder(&mote, "--read-only");
    let mut client = Client::join(port);
    client.send(&packet(&[1]));
    forward.expect_log("read-only").expect_count("/server/dropped", 1);
    mote.send(&packet(&[2]));
    assert_eq!(client.receive(), packet(&[2]));
    assert!(!mote.has_input_within(Duration::ZERO));
}

#[test]
fn the_client_limit_turns_one_away_until_another_leaves() {
    let mote = Mote::new();
    let (forward, port) = forwarder(&mote, "--max-clients 2");
    let (first, _second) = (Client::join(port), Client::join(port));
    mdwarf(&format!("listen sf@127.0.0.1:{port}")).wait().failed(1, &["client limit"]);
    forward.expect_log("the limit of 2 clients");
    drop(first);
    forward.expect_log("left");
    let mut third = Client::join(port);
    mote.send(&packet(&[1]));
    assert_eq!(third.receive(), packet(&[1]));
}

#[test]
fn forwarders_chain_and_our_own_clients_use_them() {
    let mote = Mote::new();
    let (_near, port) = forwarder(&mote, "--ack-timeout 1min");
    let far = mdwarf(&format!("forward sf@127.0.0.1:{port} --port 0"));
    let source = format!("sf@127.0.0.1:{}", far.port());
    let listen = mdwarf(&format!("listen {source} --format hex"));
    mdwarf(&format!("send --comm {source} --src 1 --type 6 01")).wait().succeeded();
    assert_eq!(mote.receive(), packet(&[1]));
    listen.expect_log("connected to");
    mote.send(&packet(&[2]));
    assert_eq!(listen.line(), hex(&packet(&[2])));
}

#[test]
fn a_port_that_cannot_be_used_is_explained() {
    let (mote, taken) = (Mote::new(), Listener::new());
    let port = taken.address().port();
    mdwarf(&format!("forward {} --port {port}", mote.source())).wait().failed(1, &["cannot listen", "another port"]);
    mdwarf(&format!("forward sf@localhost:{port} --port {port}")).wait().failed(2, &["this forwarder itself"]);
}
