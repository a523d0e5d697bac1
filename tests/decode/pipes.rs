//! Slow and closed pipes, signals, and a disk that fills.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use mdwarf::capture::WriteFormat;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use tempfile::TempDir;

use crate::support::*;

fn start(args: &[&str]) -> Child {
    let mut command = Command::new(MDWARF);
    command
        .arg("decode")
        .args(args)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

/// Fails instead of hanging.
fn in_time<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    let (sender, result) = mpsc::channel();
    std::thread::spawn(move || sender.send(work()));
    result.recv_timeout(Duration::from_secs(60)).expect("an answer within a minute")
}

/// Sends `input` and returns the line that it causes, while stdin stays open.
fn exchange(child: &mut Child, input: &[u8]) -> String {
    child.stdin.as_mut().unwrap().write_all(input).unwrap();
    let stdout = child.stdout.take().unwrap();
    in_time(|| BufReader::new(stdout).lines().next().unwrap().unwrap())
}

#[test]
fn the_first_packet_of_a_slow_pipe_is_printed_at_once() {
    let one = [packet(1, 6, &[0, 1])];
    let listen = "00 FF FF 00 01 02 22 06 00 01\n";
    for input in [
        save(&one, WriteFormat::Serial),
        save(&one, WriteFormat::Pcap),
        save(&one, WriteFormat::Recording),
        [b"U ".to_vec(), forwarder_records(&one)].concat(),
        listen.into(),
        listen.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ] {
        let mut child = start(&[]);
        assert!(exchange(&mut child, &input).ends_with("type 0x06  [2] 00 01"));
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn pcap_on_stdout_comes_packet_by_packet() {
    let one = [packet(1, 6, &[0, 1])];
    let (mut child, expected) = (start(&["--write", "-"]), save(&one, WriteFormat::Pcap));
    child.stdin.as_mut().unwrap().write_all(&save(&one, WriteFormat::Recording)).unwrap();
    let (mut stdout, mut found) = (child.stdout.take().unwrap(), vec![0; expected.len()]);
    assert_eq!(in_time(move || stdout.read_exact(&mut found).map(|()| found)).unwrap(), expected);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_signal_leaves_every_printed_packet_in_the_file() {
    let folder = TempDir::new().unwrap();
    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGKILL] {
        let path = folder.path().join(format!("{signal}.mdw"));
        let mut child = start(&["--write", path.to_str().unwrap()]);
        exchange(&mut child, &save(&[firing_packet()], WriteFormat::Serial));
        let _still_open = child.stdin.take();
        kill(Pid::from_raw(child.id() as i32), signal).unwrap();
        assert_eq!(in_time(move || child.wait().unwrap()).success(), signal != Signal::SIGKILL);
        assert_eq!(read(&fs::read(path).unwrap()).packets, [firing_packet()]);
    }
}

#[test]
fn a_closed_pipe_ends_quietly_and_a_conversion_is_finished() {
    let folder = TempDir::new().unwrap();
    let [source, copy] = ["source.bin", "copy.bin"].map(|name| folder.path().join(name).to_str().unwrap().to_owned());
    let capture = fixture("uart/basestation_radiocount.bin").repeat(30);
    fs::write(&source, &capture).unwrap();
    for args in [&[&*source][..], &[&source, "--write", &copy]] {
        let mut child = start(args);
        exchange(&mut child, b"");
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
    }
    assert!(fs::read(copy).unwrap() == capture);
}

#[test]
fn a_full_disk_is_an_error_and_the_recording_stays_readable() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("full.mdw");
    // With the signal ignored, the size limit fails a write as a full disk does.
    let script = r#"trap '' XFSZ; ulimit -f 4; exec "$0" decode "$1" --no-print --write "$2""#;
    let source = fixture_path("uart/basestation_radiocount.bin");
    let output = Command::new("sh").args(["-c", script, MDWARF, &source]).arg(&path).output().unwrap();
    assert!(output.status.code() == Some(1) && output.stderr.starts_with(b"error: cannot write to"), "{output:?}");

    let saved = fs::read(path).unwrap();
    let whole_records = (saved.len() - 8) / 24;
    assert_eq!(read(&saved).packets, hex_lines("uart/basestation_radiocount.listen.txt")[..whole_records.max(1)]);
}
