//! The applications, and the nesC side of the test vectors.

use std::fs;
use std::process::Command;

use mdwarf::desync::Config;
use mdwarf::sim::mote::{Action, Input, NescMote};
use mdwarf::sim::{Network, Selection};
use mdwarf::wire::am::Message;

use crate::build;
use crate::common::settings;

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn the_firing_vectors_hold_in_nesc() {
    let program = build::output("vectors");
    let options = ["-Inesc/lib", "-Inesc/host", "-fnesc-include=host", "nesc/test/FiringVectorsP.nc", "-o"];
    build::run(Command::new("scripts/nescc").args(options).arg(&program));
    let check = |vectors: &str| assert_cmd::Command::new(&program).write_stdin(vectors).assert();

    let vectors = fs::read_to_string("protocol/vectors/firing.txt").unwrap();
    let count = vectors.lines().filter(|line| line.starts_with("valid") || line.starts_with("invalid")).count();
    check(&vectors).success().stdout(format!("{count} vectors hold\n"));
    check(&vectors.replace("shift=-42", "shift=42")).failure();
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn the_leds_show_firings_settled_slots_and_ignored_messages() {
    let mut mote = NescMote::start(&build::REFERENCE, Config::new(1)).unwrap();
    let mut now = 0;
    let mut leds_after = |input| {
        let mut actions = Vec::new();
        mote.step(now, input, &mut actions).unwrap();
        if let Some(Action::SetTimer(timer)) = actions.pop() {
            now = timer;
        }
        mote.leds().unwrap()
    };
    assert_eq!(leds_after(Input::Boot), 0);
    let seven_slots = [Input::Timer; 14].map(&mut leds_after);
    assert_eq!(seven_slots, [1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0b10, 0, 0b11, 1]);
    assert_eq!(leds_after(Input::Receive(Message::broadcast(2, 0xD0, &[9]))), 0b101);
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn the_tdma_example_keeps_its_readings_apart() {
    let program = build::mote("nesc/tdma/TdmaAppC.nc", "tdma", &[]);
    let settings =
        settings("star:5", |s| (s.nesc, s.program, s.periods, s.stations) = (Selection::All, Some(program), 60, 1));
    let mut network = Network::new(&settings, 1).unwrap();
    network.attach(99).unwrap();
    // For each leaf: the readings heard, and the count in the last.
    let mut readings = [(0, 0); 5];
    let heard = network.run_until(network.end(), |heard| {
        if let Message { src, am_type: 0xD1, payload: &[high, low], .. } = heard.message {
            let (heard, last) = &mut readings[usize::from(src)];
            (*heard, *last) = (*heard + 1, u32::from(u16::from_be_bytes([high, low])));
        }
    });
    heard.unwrap();
    assert_eq!(readings[0], (0, 0));
    assert!(readings[1..].iter().all(|&(heard, last)| heard > 1000 && heard * 100 >= last * 99), "{readings:?}");
}
