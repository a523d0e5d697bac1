//! `sim --serve`: each client is a BaseStation, with a real one's habits.

use std::time::{Duration, Instant};

use mdwarf::wire::firing;

use crate::support::*;

/// With a period this long the mote never fires, so the channel is the clients' alone and nothing collides.
const QUIET: &str = "sim --topology clique:1 --period 63s --serve 0 --report-json";

/// BaseStations 1000 and 1001.
fn two_stations(sim: &Program) -> [Client; 2] {
    [1000, 1001].map(|address| {
        let client = Client::join(sim.port());
        sim.expect_log(&format!("is BaseStation {address}"));
        client
    })
}

#[test]
fn listen_hears_every_node_in_real_time_until_the_run_ends() {
    let began = Instant::now();
    let sim = mdwarf("sim --topology chain:3 --period 100ms --serve 0");
    let listen = mdwarf(&format!("listen sf@127.0.0.1:{} --format json", sim.port()));
    let mut firings = [0; 3];
    while firings.iter().any(|&count| count < 6) {
        let line = listen.json();
        assert_eq!(line["type"], firing::AM_TYPE);
        firings[line["src"].as_u64().unwrap() as usize] += 1;
    }
    assert!(began.elapsed() > Duration::from_millis(400));
    assert!(sim.interrupt().succeeded().lines[0].starts_with("3 nodes"));
    mdwarf("sim --topology chain:3 --period 100ms --periods 3 --serve 0").wait().succeeded();
}

#[test]
fn a_station_replaces_source_and_group_and_does_not_hear_itself() {
    let sim = mdwarf(QUIET);
    let [mut first, mut second] = two_stations(&sim);
    first.send(&[0, 0, 7, 0x12, 0x34, 1, 0x55, 6, 0xAA]);
    assert_eq!(second.receive(), [0, 0, 7, 0x03, 0xE8, 1, 0x22, 6, 0xAA]);
    second.send(&packet(&[0xBB]));
    assert_eq!(first.receive(), [0, 0xFF, 0xFF, 0x03, 0xE9, 1, 0x22, 6, 0xBB]);
    sim.expect_no_spinning();
}

#[test]
fn a_packet_from_send_goes_out_after_send_has_left() {
    let sim = mdwarf(&format!("{QUIET} --max-clients 2"));
    let mut client = Client::join(sim.port());
    for number in 1..=3 {
        mdwarf(&format!("send --comm sf@127.0.0.1:{} --type 6 {number}", sim.port())).wait().succeeded();
        assert_eq!(client.receive()[7..], [6, number]);
    }
}

#[test]
fn a_station_believes_the_length_field_and_garbles_a_long_payload() {
    let sim = mdwarf(&format!("{QUIET} --max-payload 28"));
    let [sender, mut hearer] = two_stations(&sim);
    sender.send(&[9, 9, 9]);
    sender.send(&[0, 0, 7, 0, 0, 2, 0, 6, 0xAA]);
    assert_eq!(hearer.receive()[5..], [2, 0x22, 6, 0xAA, 0]);
    sender.send(&packet(&[1; 29]));
    assert_eq!(hearer.receive(), [0, 0, 0, 0x03, 0xE8, 0, 0x22, 0]);
    sim.expect_log("not an Active Message").expect_count("/server/dropped", 2);
}

#[test]
fn a_burst_overflows_the_radios_queue_and_paced_packets_do_not() {
    let sim = mdwarf(QUIET);
    let [sender, mut hearer] = two_stations(&sim);
    mdwarf(&format!("send --comm sf@127.0.0.1:{} --type 7 00 --count 12", sim.port())).wait().succeeded();
    assert!((0..12).all(|_| hearer.receive()[7] == 7));

    sender.write(&(0..60).flat_map(|number| record(&numbered(number, 4))).collect::<Vec<u8>>());
    assert!((0..12).all(|number| number_of(&hearer.receive()) == number));
    sim.expect_log("faster than the radio sends").expect_count("/server/dropped", 10);
}

#[test]
fn server_options_need_serve() {
    for option in ["--bind 127.0.0.1", "--baud micaz"] {
        mdwarf(&format!("sim --topology clique:2 {option}")).wait().failed(2, &["--serve"]);
    }
}
