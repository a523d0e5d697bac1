//! A broker that will not take some of what it is sent.

use std::collections::BTreeSet;
use std::fs;

use nix::sys::signal::Signal;
use serde_json::Value;

use crate::rig::broker::{Broker, Subscriber, number_in};
use crate::rig::relay::{Action, Packet, UNSUPPORTED_VERSION, bridge_through};
use crate::rig::traffic::{firing, packet};
use crate::support::{Mote, Program};

const PACKETS: u32 = 40;
/// The node whose packets are rejected. They are long too.
const BAD: &str = "motes/9/";

fn broker_with(settings: &str) -> Broker {
    let mut broker = Broker::stopped();
    let readable = "topic read motes/#\ntopic write motes/status\ntopic write motes/health\ntopic write motes/1/#\n";
    fs::write(broker.file("acl"), readable).unwrap();
    broker.start_with(&format!("allow_anonymous true\n{settings}"));
    broker
}

fn send(mote: &Mote, is_bad: impl Fn(u32) -> bool) {
    for number in 0..PACKETS {
        let (node, words) = if is_bad(number) { (9, 60) } else { (1, 7) };
        mote.send(&packet(node, 6, &number.to_be_bytes().repeat(words)));
    }
}

fn expect_all(messages: &Subscriber, numbers: impl Iterator<Item = u32>) {
    let mut missing: BTreeSet<u32> = numbers.collect();
    while !missing.is_empty() {
        missing.remove(&number_in(&messages.json()));
    }
}

/// Sends packets, and checks that just the bad ones are dropped and counted. Returns the log.
#[track_caller]
fn expect_dropped(broker: &Broker, mote: &Mote, bridge: Program, is_bad: fn(u32) -> bool, cause: &str) -> String {
    let (messages, bad) = (broker.subscribe("motes/+/+"), (0..PACKETS).filter(|&it| is_bad(it)).count() as u32);
    send(mote, is_bad);
    expect_all(&messages, (0..PACKETS).filter(|&it| !is_bad(it)));
    bridge.expect_log(&format!("bytes on motes/9/6 ({cause})"));
    let ended = bridge.interrupt();
    let log = ended.log.clone();
    assert!(log.contains(&format!("{} packets published, 0 waiting, {bad} dropped", PACKETS - bad)), "{log}");
    assert!(log.contains(&format!("the broker rejected {bad}\n")), "{log}");
    ended.failed(1, &[&format!("{bad} of {PACKETS} packets")]);
    log
}

fn as_old_broker(mut rule: impl FnMut(&Packet) -> Action) -> impl FnMut(&Packet) -> Action {
    move |packet| if packet.version() == Some(5) { UNSUPPORTED_VERSION } else { rule(packet) }
}

#[test]
#[ignore = "needs mosquitto"]
fn what_mosquitto_rejects_is_dropped_and_counted_without_an_outage() {
    for (settings, cause) in [
        ("max_packet_size 500", "over its limit of 500 bytes"),
        ("message_size_limit 500", "too large"),
        ("acl_file acl\nmax_inflight_messages 1", "not authorized"),
    ] {
        let (broker, mote) = (broker_with(settings), Mote::new());
        let log = expect_dropped(&broker, &mote, broker.bridge(&mote, ""), |number| number % 10 == 3, cause);
        assert!(log.contains("dropped, 0 outages; "), "{log}");
    }
}

#[test]
#[ignore = "needs mosquitto"]
fn a_packet_that_an_old_broker_hangs_up_on_is_found_among_the_rest() {
    let (broker, mote) = (broker_with("max_packet_size 500"), Mote::new());
    let bridge = bridge_through(&broker, &mote, "", as_old_broker(|_| Action::Pass));
    expect_dropped(&broker, &mote, bridge, |number| [0, 20, 21].contains(&number), "it hangs up on it");
    broker.expect_retained("motes/health", r#""rejected":3"#);
}

#[test]
#[ignore = "needs mosquitto"]
fn a_topic_that_is_always_hung_up_on_does_not_cost_a_connection_each_time() {
    let (broker, mote) = (Broker::new(), Mote::new());
    let rule = |packet: &Packet| if packet.publishes(BAD) { Action::HangUp(&[0xE0, 1, 0x90]) } else { Action::Pass };
    let bridge = bridge_through(&broker, &mote, "", rule);
    let log = expect_dropped(&broker, &mote, bridge, |number| (1..PACKETS - 1).contains(&number), "invalid topic");
    assert!(log.matches("lost mqtt://").count() < PACKETS as usize / 2, "{log}");
}

#[test]
#[ignore = "needs mosquitto"]
fn a_packet_over_a_quota_is_tried_again_but_not_for_ever() {
    let (broker, mote) = (Broker::new(), Mote::new());
    let mut refusals = 0..3;
    let bridge = bridge_through(&broker, &mote, "", move |packet| {
        let is_over = packet.publishes(BAD) || (packet.publishes("motes/1/") && refusals.next().is_some());
        if is_over { packet.ack(0x97) } else { Action::Pass }
    });
    expect_dropped(&broker, &mote, bridge, |number| number == 5, "quota exceeded");
}

#[test]
#[ignore = "needs mosquitto"]
fn hang_ups_that_no_packet_causes_lose_nothing() {
    let (broker, mote) = (Broker::new(), Mote::new());
    let (messages, mut count) = (broker.subscribe("motes/+/+"), 0);
    let bridge = bridge_through(&broker, &mote, "", move |packet| {
        count += u32::from(packet.publishes("motes/1/"));
        if packet.publishes("motes/1/") && count % 15 < 2 { Action::HangUp(&[]) } else { Action::Pass }
    });
    send(&mote, |_| false);
    expect_all(&messages, 0..PACKETS);
    assert!(bridge.interrupt().succeeded().log.contains("40 packets published, 0 waiting, 0 dropped"));
}

#[test]
#[ignore = "needs mosquitto"]
fn a_rejected_status_holds_up_no_packet() {
    let (broker, mote) = (Broker::new(), Mote::new());
    let messages = broker.subscribe("motes/+/+");
    let rule = |packet: &Packet| if packet.publishes("motes/status") { Action::HangUp(&[]) } else { Action::Pass };
    let bridge = bridge_through(&broker, &mote, "", as_old_broker(rule));
    send(&mote, |_| false);
    expect_all(&messages, 0..PACKETS);
    bridge.expect_log("rejects a message on motes/status");
}

#[test]
#[ignore = "needs mosquitto"]
fn trouble_that_passes_does_not_cost_the_healths_will() {
    for is_busy in [true, false] {
        let (broker, mote, mut count) = (Broker::new(), Mote::new(), 0);
        let bridge = bridge_through(&broker, &mote, "--health-every 100ms", move |packet| {
            let is_concerned = if is_busy { packet.version().is_some() } else { packet.publishes("motes/status") };
            count += u32::from(is_concerned);
            match count {
                2 if is_concerned && is_busy => Action::HangUp(&[0x20, 3, 0, 0x89, 0]),
                1..=3 if is_concerned && !is_busy => Action::HangUp(&[]),
                _ => Action::Pass,
            }
        });
        broker.expect_retained("motes/status", "online");
        broker.expect_retained("motes/health", r#""healthy":true"#);
        bridge.signal(Signal::SIGKILL);
        broker.expect_retained("motes/health", r#""time":null"#);
    }
}

#[test]
#[ignore = "needs mosquitto"]
fn a_health_report_that_is_too_large_is_abridged() {
    for is_old in [false, true] {
        let (broker, mote) = (broker_with("max_packet_size 600"), Mote::new());
        let rule = move |packet: &Packet| {
            if is_old && packet.version() == Some(5) { UNSUPPORTED_VERSION } else { Action::Pass }
        };
        let _bridge = bridge_through(&broker, &mote, "--health-every 100ms", rule);
        mote.send(&firing(&[(1, 0), (2, 500)], 0, 0));
        let health: Value = serde_json::from_str(&broker.expect_retained("motes/health", "abridged")).unwrap();
        assert!(health["link"]["received"] == 1 && health["nodes"].is_null(), "{health}");
    }
}

#[test]
#[ignore = "needs mosquitto"]
fn a_broker_that_retains_nothing_or_takes_one_client_gets_the_packets() {
    let mote = Mote::new();
    for (settings, options) in [("retain_available false", ""), ("use_username_as_clientid true", "-u shed")] {
        let mut broker = broker_with(settings);
        broker.client_options = "-u reader".into();
        let (messages, bridge) = (broker.subscribe("motes/+/+"), broker.bridge(&mote, options));
        send(&mote, |_| false);
        expect_all(&messages, 0..PACKETS);
        bridge.interrupt().succeeded();
    }
}

#[test]
#[ignore = "needs mosquitto"]
fn a_broker_without_acknowledgements_is_named() {
    let (broker, mote) = (broker_with("max_qos 0"), Mote::new());
    Program::start(&mut broker.bridge_command(&mote, "mqtt", "")).wait().failed(1, &["QoS 1 is not supported"]);
}
