//! What the view shows.

use std::time::Duration;

use insta::assert_snapshot;
use mdwarf::capture::Diagnosis;
use mdwarf::message::Decoder;
use mdwarf::watch::{FeedState, Key, MAX_NODES, MAX_PACKETS, View};
use mdwarf::wire::firing::{AM_TYPE, Header};
use ratatui::style::Color;

use crate::rig::screen::{Screen, expect};
use crate::rig::traffic::{Timed, network, packet, printf, readings};

const EVEN: [(u16, u64); 4] = [(1, 0), (2, 250), (3, 500), (4, 750)];

fn each_second(packets: impl IntoIterator<Item = Vec<u8>>) -> impl Iterator<Item = Timed> {
    (0..).map(Duration::from_secs).zip(packets)
}

#[test]
fn a_healthy_network() {
    let mut screen = Screen::new(network(&EVEN, 30));
    assert_snapshot!("overview", screen.text());
    assert_snapshot!("slots", screen.type_keys("3"));
    assert_snapshot!("chart", screen.type_keys("4"));
    assert_snapshot!("packets", screen.type_keys("5"));
    assert_snapshot!("fields", screen.type_keys("f"));
}

#[test]
fn findings_come_and_go_with_the_network() {
    let mut screen = Screen::new(network(&[(1, 0), (2, 250), (3, 260), (4, 750)], 10));
    assert_snapshot!("conflict", screen.type_keys("3"));
    screen.feed(network(&EVEN, 200).into_iter().filter(|(time, _)| time.as_secs() >= 10));
    expect(&screen.text(), &["healthy"], &["conflict"]);
    screen.wait_until(230);
    expect(&screen.text(), &["silent: node 4"], &["healthy"]);
}

#[test]
fn the_verdict_is_never_cut_short() {
    let mut screen = Screen::new(network(&[(1, 0), (2, 100), (3, 500), (4, 750)], 10));
    expect(&screen.text(), &["\n1 finding  uneven slots: 106.1 ms (RMS) from an even 250.0 ms\n"], &[]);
    screen.model.feed.trouble = Some(format!("bytes arrive, but no frames: {}", Diagnosis::of(&[0xF8; 999])));
    expect(&screen.text(), &["TROUBLE", "mote clock\n"], &[]);
}

#[test]
fn a_firing_messages_times_are_charted_in_milliseconds() {
    let header =
        |seq| Header { seq, sender: 1, period: 2048, shift: 1024 * i16::from(seq), last_delay: None, total: 0 };
    let fired = |seq| packet(1, AM_TYPE, header(seq).emit([].into_iter(), &[], &mut [0; 28]).unwrap());
    let mut screen = Screen::new(each_second((0..5).map(fired)));
    expect(&screen.type_keys("4"), &["firing.shift (ms)", "\n125 ms│", "0 ms", "1: 125 ms"], &[]);
}

#[test]
fn an_application_without_firing_messages() {
    let is_heard = |&(node, count): &(u16, u16)| (node != 2 || count % 4 != 2) && (node != 3 || count < 8);
    let sent = (0..20).flat_map(|count| (1..=3).map(move |node| (node, count))).filter(is_heard);
    let mut screen = Screen::new(sent.map(|(node, count)| (Duration::from_secs(count.into()), readings(node, count))));
    (screen.model.feed.damaged, screen.model.feed.outages, screen.model.feed.state) = (3, 1, FeedState::Away);
    assert_snapshot!("application", screen.text());
}

#[test]
fn without_a_header_payloads_are_charted_as_words() {
    let packets = each_second((0..9).map(|count| packet(5, 6, &[1, count])));
    expect(
        &Screen::with(|options| options.decoder = Decoder::new(), packets).text(),
        &["0x06.word[0]", "5: 264", "0x06 0108"],
        &[],
    );
}

#[test]
fn a_relayed_message_counts_for_the_node_that_its_fields_name() {
    let packets = || each_second([0, 1, 2, 4].map(|turn| packet(0, 0x21, &[7, 9, turn, 0xFD])));
    expect(&Screen::new(packets()).text(), &["\n    7 ", "4     -  relayed_msg", "relayed_msg.celsius", "7: -3"], &[]);
    let named = |options: &mut mdwarf::watch::Options| {
        (options.node_field, options.counter_field) = (Some("mote".into()), Some("turn".into()));
    };
    expect(&Screen::with(named, packets()).text(), &["\n    9!", "4 20.0%"], &["\n    7 "]);
}

#[test]
fn text_from_motes_stays_text() {
    let texts = [(1, "21 °C in the "), (2, "\x1b[2J\x07\u{9b}0m\u{202e}a\rb\n"), (1, "shed\r\n"), (3, "no end")];
    let mut screen = Screen::new(each_second(texts.map(|(node, text)| printf(node, text))));
    screen.wait_until(6);
    assert_snapshot!("printf", screen.type_keys("6"));
    (screen.model.feed.name, screen.model.feed.trouble) = ("\x1b[2J".into(), Some("\x07\u{202e}".into()));
    screen.model.log("\x1b[2J");
    for page in ["1", "2", "5", "6", "7"] {
        expect(&screen.type_keys(page), &["\\u{1b}[2J"], &["\x1b", "\x07", "\u{9b}", "\u{202e}", "\r"]);
    }
}

#[test]
fn odd_packets_are_shown_for_what_they_are() {
    let packets = each_second([vec![9, 1, 2], packet(1, 6, &[1, 2])[..9].to_vec(), packet(1, 0x93, &[0, 7]), vec![]]);
    assert_snapshot!("odd_packets", Screen::new(packets).type_keys("5"));
}

#[test]
fn without_colour_each_line_has_its_own_mark() {
    let mut screen = Screen::new(network(&EVEN, 30));
    let has_colour = |screen: &mut Screen| {
        screen.cells().content.iter().any(|cell| (cell.fg, cell.bg) != (Color::Reset, Color::Reset))
    };
    assert!(has_colour(&mut screen));
    screen.view = View::monochrome();
    for page in ["1", "2", "3", "5", "4"] {
        screen.type_keys(page);
        assert!(!has_colour(&mut screen), "page {page}");
    }
    assert_snapshot!("monochrome", screen.text());
}

#[test]
fn a_thousand_nodes() {
    let nodes: Vec<_> = (1..=1000).map(|id| (id, u64::from(id) - 1)).collect();
    let mut screen = Screen::new(network(&nodes, 4));
    expect(&screen.text(), &["Nodes 1-6 of 1000", "nodes 1-6 of 1000"], &[]);
    expect(&screen.press([Key::Char('2'), Key::End]), &["Nodes 983-1000 of 1000", "\n 1000"], &[]);
    expect(&screen.press([Key::Char('3'), Key::PageDown]), &["of 1000"], &["Slots 1-"]);
    expect(&screen.press([Key::Char('4'), Key::End]), &["nodes 995-1000 of 1000", "━ 1000: "], &[]);
}

#[test]
fn what_is_kept_is_bounded() {
    let mut screen = Screen::new((0..=MAX_PACKETS as u16).map(|node| (Duration::ZERO, packet(node, 9, &[]))));
    expect(&screen.text(), &[&format!("over {MAX_NODES} nodes"), &format!("of {MAX_NODES}")], &[]);
    expect(&screen.press([Key::Char('5'), Key::Home]), &[&format!("1-19 of {MAX_PACKETS}"), " 1 → all"], &[" 0 → all"]);
}

#[test]
fn every_page_draws_at_any_size() {
    for mut screen in [Screen::new([]), Screen::new(network(&EVEN, 4))] {
        for size in [(0, 0), (1, 1), (39, 50), (200, 9), (40, 10), (41, 11), (40, 20), (40, 90), (79, 23), (300, 10)] {
            screen.size = size;
            for keys in ["1", "2", "3", "f", "\n5", "6", "7"] {
                let text = screen.type_keys(keys);
                assert_eq!(text.contains("q quit  "), size.0 >= 40 && size.1 >= 10, "{text}");
            }
        }
    }
}
