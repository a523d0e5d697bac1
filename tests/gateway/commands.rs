//! From the broker to the mote.

use std::time::{Duration, Instant};

use mdwarf::mqtt::{MAX_COMMAND, MAX_WAITING_COMMANDS};
use serde_json::json;

use crate::rig::broker::{Broker, PUBLISHING, Subscriber};
use crate::rig::relay::{Action, Packet, UNSUPPORTED_VERSION, bridge_through};
use crate::rig::traffic::{HEADER, readings};
use crate::support::{Mote, Program};

const LEVEL_7: &str = r#"{"dest":3,"message":"led_msg","fields":{"level":7}}"#;
const PACKET: [u8; 10] = [0, 0, 3, 0, 0, 2, 0x22, 6, 0, 7];
const OTHER: &str = r#"{"id":"other","type":9,"payload":""}"#;

fn start(broker: &Broker, mote: &Mote, options: &str) -> (Program, Subscriber) {
    let outcomes = broker.subscribe("motes/sent");
    (broker.bridge(mote, &format!("--allow-send --schema {HEADER} {options}")), outcomes)
}

#[track_caller]
fn expect_refusal(outcomes: &Subscriber, cause: &str) -> serde_json::Value {
    let outcome = outcomes.json();
    assert!(outcome["ok"] == false && outcome["error"].as_str().unwrap().contains(cause), "no {cause:?} in {outcome}");
    outcome
}

/// Shows that the bridge goes on, and that it has sent nothing before.
#[track_caller]
fn expect_next_command_is_first(broker: &Broker, mote: &Mote, outcomes: &Subscriber) {
    broker.publish("motes/send", LEVEL_7, "");
    assert_eq!(mote.receive(), PACKET);
    assert_eq!(outcomes.json()["ok"], true);
}

#[test]
#[ignore = "needs mosquitto"]
fn every_form_reaches_the_mote_at_the_pace_of_send() {
    let (broker, mote) = (Broker::new(), Mote::new());
    let (_bridge, outcomes) = start(&broker, &mote, "--gap 200ms --ack-timeout 1min");
    let forms = [
        r#"{"id":0,"dest":3,"message":"led_msg_t","fields":{"level":7}}"#,
        r#"{"id":1,"dest":3,"type":6,"payload":"00 07"}"#,
        r#"{"id":2,"packet":"00000300000222060007"}"#,
        r#"{"id":3,"time":1.5,"dest":3,"src":0,"group":34,"type":6,"payload":"0007","message":"led_msg","fields":{"level":7}}"#,
        r#"{"id":4,"dest":"3","type":"6","payload":"0007"}"#,
    ];
    let began = Instant::now();
    forms.iter().for_each(|form| broker.publish("motes/send", form, ""));
    for id in 0..forms.len() {
        assert_eq!(mote.receive(), PACKET);
        assert_eq!(outcomes.json(), json!({ "id": id, "ok": true, "acked": true, "packet": "00000300000222060007" }));
    }
    assert!(began.elapsed() >= Duration::from_millis(800));
}

#[test]
#[ignore = "needs mosquitto"]
fn a_bad_command_gets_an_error_and_the_bridge_goes_on() {
    let (broker, mote) = (Broker::new(), Mote::new());
    let (_bridge, outcomes) = start(&broker, &mote, "");
    let long_payload = format!(r#"{{"type":6,"payload":"{}"}}"#, "00".repeat(29));
    for (command, cause) in [
        (&b"\xFF\xFE"[..], "not JSON"),
        (b"[1]", "expected a JSON object"),
        (&[b'['; 1000], "recursion limit"),
        (&[b' '; MAX_COMMAND + 1], "at most 8192 bytes"),
        (br#"{"dst":3,"type":6,"payload":""}"#, "unknown field `dst`"),
        (br#"{"dest":70000,"type":6,"payload":""}"#, "its \"dest\" is wrong"),
        (br#"{"type":6,"payload":"7"}"#, "not hex"),
        (br#"{"fields":{"level":1}}"#, "name the struct"),
        (br#"{"type":6,"fields":{"level":65536}}"#, "outside its range"),
        (br#"{"type":6,"payload":"0001","fields":{"level":2}}"#, "leave one of the two out"),
        (br#"{"packet":"000003000009220600"}"#, "length"),
        (br#"{"packet":"7e45007e"}"#, "serial frame"),
        (br#"{"packet":"00000300000222060007","dest":4}"#, "cannot have a \"dest\""),
        (long_payload.as_bytes(), "--max-payload"),
    ] {
        broker.publish("motes/send", command, "");
        expect_refusal(&outcomes, cause);
    }
    // The broker discards this one.
    broker.publish("motes/send", vec![b' '; 2 << 20], "");
    expect_next_command_is_first(&broker, &mote, &outcomes);
}

#[test]
#[ignore = "needs mosquitto"]
fn a_retained_command_is_never_sent() {
    let (mut broker, mote) = (Broker::new(), Mote::new());
    broker.publish("motes/send", OTHER, "--retain");
    let (bridge, outcomes) = start(&broker, &mote, "");
    assert_eq!(expect_refusal(&outcomes, "retained")["id"], "other");
    broker.publish("motes/send", OTHER, "--retain");
    expect_refusal(&outcomes, "retained");
    expect_next_command_is_first(&broker, &mote, &outcomes);

    broker.stop();
    broker.start();
    bridge.expect_log_times(PUBLISHING, 2);
    broker.publish("motes/send", LEVEL_7, "");
    assert_eq!(mote.receive(), PACKET);
}

#[test]
#[ignore = "needs mosquitto"]
fn without_the_option_nothing_reaches_the_mote() {
    let (broker, mote) = (Broker::new(), Mote::new());
    let messages = broker.subscribe("motes/+/+");
    let bridge = broker.bridge(&mote, &format!("--schema {HEADER}"));
    broker.publish("motes/send", LEVEL_7, "");
    mote.send(&readings(1, 0));
    messages.next();
    assert!(!mote.has_input_within(Duration::from_millis(300)));
    bridge.interrupt().succeeded();
}

#[test]
#[ignore = "needs mosquitto"]
fn a_mote_that_is_deaf_or_away_fails_the_command() {
    let (broker, mut mote) = (Broker::new(), Mote::new());
    let (bridge, outcomes) = start(&broker, &mote, "--ack-timeout 20ms --retries 1");
    broker.publish("motes/send", LEVEL_7, "");
    expect_refusal(&outcomes, "no ack after 2");
    mote.unplug();
    bridge.expect_log("waiting to reconnect");
    broker.publish("motes/send", LEVEL_7, "");
    expect_refusal(&outcomes, "not connected");
}

#[test]
#[ignore = "needs mosquitto"]
fn a_flood_is_refused_and_holds_up_neither_packets_nor_the_end() {
    let (broker, mote) = (Broker::new(), Mote::new());
    let messages = broker.subscribe("motes/+/+");
    let (bridge, outcomes) = start(&broker, &mote, "--ack-timeout 1h");
    broker.publish("motes/send", OTHER, "");
    mote.read_frame();
    broker.publish("motes/send", OTHER, &format!("--repeat {}", MAX_WAITING_COMMANDS + 1));
    expect_refusal(&outcomes, "already waiting");
    mote.send(&readings(1, 0));
    messages.next();
    bridge.interrupt().succeeded();
    (0..=MAX_WAITING_COMMANDS).for_each(|_| drop(expect_refusal(&outcomes, "not connected")));
}

#[test]
#[ignore = "needs mosquitto"]
fn an_older_broker_takes_commands_too() {
    let refusals: [fn() -> Action; 2] = [|| UNSUPPORTED_VERSION, || Action::HangUp(&[])];
    for refuse in refusals {
        let (broker, mote) = (Broker::new(), Mote::new());
        broker.publish("motes/send", OTHER, "--retain");
        let outcomes = broker.subscribe("motes/sent");
        let rule = move |packet: &Packet| if packet.version() == Some(5) { refuse() } else { Action::Pass };
        let bridge = bridge_through(&broker, &mote, &format!("--allow-send --schema {HEADER}"), rule);
        bridge.expect_log("lacks MQTT 5");
        expect_refusal(&outcomes, "retained");
        expect_next_command_is_first(&broker, &mote, &outcomes);
    }
}

#[test]
#[ignore = "needs mosquitto"]
fn dropped_connections_never_pass_for_an_older_broker() {
    const BUSY: &[u8] = &[0x20, 3, 0, 0x89, 0];
    let cases: [(&[u32], &[u8]); 6] =
        [(&[1], &[]), (&[2], &[]), (&[1, 2, 3], &[]), (&[1, 3, 5], &[]), (&[1, 3, 4], &[]), (&[1], BUSY)];
    for (dropped, last_words) in cases {
        let (broker, mote, mut count) = (Broker::new(), Mote::new(), 0);
        let outcomes = broker.subscribe("motes/sent");
        let bridge = bridge_through(&broker, &mote, "--allow-send", move |packet| {
            count += u32::from(packet.version().is_some());
            if packet.version().is_some() && dropped.contains(&count) {
                Action::HangUp(last_words)
            } else {
                Action::Pass
            }
        });
        broker.publish("motes/send", OTHER, "--retain");
        expect_refusal(&outcomes, "retained");
        assert!(!bridge.log().contains("lacks MQTT 5"), "{dropped:?}: {}", bridge.log());
    }
}
