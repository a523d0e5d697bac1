//! The real `watch` on a pseudo-terminal.

use std::time::Duration;

use mdwarf::capture::{Record, WriteFormat, Writer};
use nix::sys::signal::Signal;
use tempfile::NamedTempFile;

use crate::rig::screen::expect;
use crate::rig::terminal::Terminal;
use crate::rig::traffic::{HEADER, Timed, network, printf, readings};
use crate::support::{Mote, Program, eventually, mdwarf};

fn watching(mote: &Mote, options: &str) -> (Terminal, Program) {
    let terminal = Terminal::new(80, 24);
    let watch = terminal.watch(&format!("{} --schema {HEADER} {options}", mote.source()));
    terminal.expect("q quit");
    (terminal, watch)
}

fn recording(packets: impl IntoIterator<Item = Timed>) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    let mut writer = Writer::new(file.as_file(), WriteFormat::for_path("a.mdw".as_ref())).unwrap();
    packets.into_iter().for_each(|(time, packet)| writer.write(Record { packet: &packet, time: Some(time) }).unwrap());
    writer.flush().unwrap();
    file
}

#[test]
fn it_follows_a_mote_through_damage_and_an_unplug() {
    let mut mote = Mote::new();
    let (terminal, watch) = watching(&mote, "");
    mote.send(&readings(7, 41));
    mote.write(b"\x7E\x45\x00\x01\x02\x03\x7E");
    terminal.expect("sensor_msg count=41");
    terminal.expect("1 damaged");
    mote.unplug();
    expect(&terminal.expect("AWAY"), &[], &["WARN"]);
    terminal.type_keys("7").expect("WARN lost serial@");
    mote.plug();
    terminal.type_keys("\x1b[Z").expect("connected  1 packet");
    mote.send(&printf(7, "\x1b[?1049l\x1b[2Jhi\n"));
    terminal.expect(r"7  \u{1b}[?1049l\u{1b}[2Jhi");
    assert!(terminal.screen().alternate_screen());
    terminal.type_keys("q");
    watch.wait().succeeded();
    terminal.expect_restored();
    terminal.expect("2 packets read, 1 damaged");
}

#[test]
fn every_way_out_restores_the_terminal() {
    let mote = Mote::new();
    for signal in [None, Some(Signal::SIGINT), Some(Signal::SIGTERM), Some(Signal::SIGQUIT)] {
        let (terminal, watch) = watching(&mote, "");
        match signal {
            Some(signal) => (0..3).for_each(|_| watch.signal(signal)),
            None => drop(terminal.type_keys("/\x03")),
        }
        watch.wait().succeeded();
        terminal.expect_restored();
    }
}

#[test]
fn ctrl_z_gives_the_terminal_back_until_it_goes_on() {
    let mote = Mote::new();
    let (terminal, watch) = watching(&mote, "");
    terminal.type_keys("\x1a").expect_restored();
    watch.expect_stopped();
    watch.signal(Signal::SIGCONT);
    terminal.expect("q quit");
    terminal.type_keys("q");
    watch.wait().succeeded();
    terminal.expect_restored();
}

#[test]
fn it_ends_when_its_terminal_hangs_up_even_under_nohup() {
    let (mote, terminal) = (Mote::new(), Terminal::new(80, 24));
    let watch = terminal.run(&format!("trap '' HUP; exec $WATCH {}", mote.source()));
    terminal.expect("q quit");
    terminal.hang_up();
    assert_eq!(watch.wait().code, Some(1));
}

#[test]
fn a_field_that_no_struct_has_is_warned_of() {
    let mote = Mote::new();
    for option in ["--node-field", "--counter-field"] {
        let (terminal, watch) = watching(&mote, &format!("{option} cuont"));
        terminal.type_keys("q");
        watch.wait().succeeded();
        terminal.expect(&format!("{option}: no struct"));
    }
}

#[test]
fn it_redraws_on_a_resize() {
    let mote = Mote::new();
    let (terminal, _watch) = watching(&mote, "");
    terminal.resize(30, 8);
    terminal.expect("Too small");
    terminal.resize(120, 40);
    let has_keys_at_bottom = || terminal.screen().rows(0, 120).last().filter(|row| row.starts_with("q quit"));
    eventually(|| terminal.screen().contents(), has_keys_at_bottom);
}

#[test]
fn colour_can_be_turned_off() {
    let mote = Mote::new();
    for (script, has_colour) in
        [("exec $WATCH", true), ("exec $WATCH --no-color", false), ("NO_COLOR=1 exec $WATCH", false)]
    {
        let terminal = Terminal::new(80, 24);
        let _watch = terminal.run(&format!("{script} {}", mote.source()));
        terminal.expect("q quit");
        assert_eq!(terminal.screen().cell(23, 0).unwrap().fgcolor() != vt100::Color::Default, has_colour, "{script}");
    }
}

#[test]
fn a_capture_plays_at_its_own_pace_until_it_is_hurried() {
    let capture = recording((0..3).map(|count| (Duration::from_mins(5) * count.into(), readings(1, count))));
    let terminal = Terminal::new(80, 24);
    let watch = terminal.watch(&capture.path().display().to_string());
    terminal.expect("in, at 1x  1 packet ");
    terminal.type_keys("+").expect("at 2x  1 packet ");
    terminal.type_keys("+++++++").expect("ended  3 packets");
    terminal.type_keys("q");
    watch.wait().succeeded();
    terminal.expect_restored();
}

#[test]
fn a_piped_capture_has_the_findings_of_analyze() {
    let capture = recording(network(&[(1, 0), (2, 5), (3, 500)], 20));
    let (path, terminal) = (capture.path().display(), Terminal::new(160, 50));
    let _watch = terminal.run(&format!("cat {path} | $WATCH - --speed max"));
    terminal.expect("ended  90 packets");
    let report = mdwarf(&format!("analyze {path}")).wait().succeeded().lines;
    let findings: Vec<_> = report.iter().skip_while(|line| *line != "not healthy:").skip(1).collect();
    assert!(!findings.is_empty());
    terminal.type_keys("3");
    findings.iter().for_each(|finding| drop(terminal.expect(&format!("! {}", finding.trim()))));
}

#[test]
fn what_cannot_be_watched_fails_before_the_screen_is_taken() {
    let (capture, absent) = (recording([(Duration::ZERO, readings(1, 0))]), Mote::unplugged());
    for (from, cause) in [
        (format!("{} --src 2", capture.path().display()), "nothing to watch"),
        (HEADER.into(), "error: "),
        (absent.source(), "no such device"),
    ] {
        let terminal = Terminal::new(200, 24);
        assert_eq!(terminal.watch(&from).wait().code, Some(1));
        terminal.expect(cause);
        terminal.expect_restored();
    }
}

#[test]
fn without_a_terminal_it_points_to_listen() {
    mdwarf(&format!("watch {}", Mote::new().source())).wait().failed(2, &["needs a terminal", "mdwarf listen"]);
}
