//! Traffic of real TinyOS firmware, checked against what its scenario implies. See the fixtures' README.

use serde_json::{Value, json};

use crate::{json_lines, mdwarf};

/// Every sensor of the emulator reads this.
const READING: u16 = 0x0136;

fn decode(capture: &str, options: &str) -> Vec<Value> {
    let headers = "--schema tests/schema/headers/Oscilloscope.h --schema tests/schema/headers/Counters.h";
    let packets =
        json_lines(mdwarf(format!("decode tests/fixtures/captures/{capture} {headers} {options}").trim_end()));
    packets.iter().for_each(|packet| assert_eq!(packet.get("flag"), None, "{packet}"));
    packets
}

fn named<'a>(packets: &'a [Value], name: &str) -> Vec<&'a Value> {
    packets.iter().filter(|packet| packet["message"] == name).collect()
}

#[test]
fn oscilloscope() {
    let packets = decode("uart/basestation_oscilloscope.bin", "");
    assert_eq!(named(&packets, "samples").len(), 70);
    for node in [1, 2] {
        for (count, packet) in packets.iter().filter(|packet| packet["src"] == node).enumerate() {
            let readings = [READING; 10];
            assert_eq!(
                packet["fields"],
                json!({"version": 0, "interval": 256, "node": node, "count": count, "readings": readings})
            );
        }
    }
}

#[test]
fn radio_count_to_leds() {
    let packets = decode("uart/basestation_radiocount.bin", "");
    for node in [1, 2, 0x7D7E] {
        let counters =
            packets.iter().filter(|packet| packet["src"] == node).map(|packet| packet["fields"]["counter"].as_u64());
        assert!(counters.eq((1..=445).map(Some)), "node {node}");
    }
}

#[test]
fn ctp_on_the_air_follows_the_chain() {
    let packets = decode("air/ctp.pcap", "-D READINGS=5");
    let (beacons, data) = (named(&packets, "ctp_beacon"), named(&packets, "ctp_data"));
    assert_eq!((beacons.len(), data.len()), (47, 102));
    let number = |value: &Value| value.as_u64().unwrap();
    for packet in data {
        let (src, fields) = (number(&packet["src"]), &packet["fields"]);
        assert_eq!(number(&fields["origin"]), src + number(&fields["hops"]), "{packet}");
        assert_eq!((number(&fields["etx"]), number(&fields["collection_id"])), (10 * src, 0x93), "{packet}");
        let (node, count, readings) = (&fields["origin"], &fields["origin_seq"], [READING; 5]);
        assert_eq!(
            fields["fields"],
            json!({"version": 0, "interval": 1024, "node": node, "count": count, "readings": readings})
        );
    }
    for packet in beacons {
        let (src, fields) = (number(&packet["src"]), &packet["fields"]);
        let is_lost = fields["pull"] == true;
        assert_eq!(number(&fields["parent"]), if is_lost { 0xFFFF } else { src.saturating_sub(1) }, "{packet}");
        let neighbours = fields["neighbours"].as_array().unwrap();
        assert!(neighbours.iter().all(|neighbour| number(&neighbour["id"]).abs_diff(src) == 1), "{packet}");
    }
}

#[test]
fn ctp_at_the_root() {
    let packets = decode("uart/ctp_root.bin", "-D READINGS=5");
    let samples = named(&packets, "samples");
    assert_eq!(samples.len(), 68);
    assert!(samples.iter().all(|packet| packet["fields"]["readings"] == json!(vec![READING; 5])));
    assert!(named(&packets, "ctp_event").iter().map(|packet| packet["fields"]["seq"].as_u64()).eq((1..=98).map(Some)));
}

#[test]
fn the_wrong_header_is_flagged() {
    let packets = json_lines(mdwarf(
        "decode tests/fixtures/captures/uart/ctp_root.bin --schema tests/schema/headers/Oscilloscope.h",
    ));
    let packet = named(&packets, "samples")[0];
    assert_eq!(packet["flag"], "too_short");
    assert_eq!(packet["fields"]["readings"], json!(vec![READING; 5]));
}

#[test]
fn time_sync_offsets_match_the_ages_inside() {
    let packets = decode("uart/basestation_timesync.bin", "--bind PROBE_BY_TICKS=probe_t --bind 0x22=probe_t");
    assert_eq!(named(&packets, "timesync").len(), 38);
    for (counter, packet) in packets.iter().enumerate() {
        let (footer, probe) = (&packet["fields"], &packet["fields"]["fields"]);
        assert_eq!(probe["counter"], counter);
        let age_in_ticks = probe["age"].as_i64().unwrap() * if footer["inner_type"] == 0x21 { 1 } else { 32 };
        let backoff_in_ticks = -footer["offset"].as_i64().unwrap() - age_in_ticks;
        assert!((0..400).contains(&backoff_in_ticks), "{packet}");
    }
}

#[test]
fn printf_is_joined_into_lines() {
    let lines = "0 printf: Hi I am writing to you from my TinyOS application!!
0 printf: Here is a uint8: 123
0 printf: Here is a uint16: 12345
0 printf: Here is a uint32: 1234567890
";
    mdwarf("decode tests/fixtures/captures/uart/printf.bin").assert().success().stdout(lines.repeat(11));
}
