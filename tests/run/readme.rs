//! The README's uses, as they are printed, from an empty folder with only the binary.

use std::io::{BufRead, BufReader};

use crate::support::{Bench, Running};

const README: &str = include_str!("../../README.md");

/// The arguments of the README's first command that starts with `start`.
fn printed(start: &str) -> &'static str {
    let mut commands = README.lines().filter_map(|line| line.trim_start_matches("$ ").strip_prefix("mdwarf "));
    commands.find(|arguments| arguments.starts_with(start)).unwrap().split(['#', '&']).next().unwrap().trim_end()
}

fn empty(name: &str) -> Bench {
    let bench = Bench::new(name);
    bench.0.read_dir().unwrap().for_each(|entry| std::fs::remove_file(entry.unwrap().path()).unwrap());
    bench
}

#[test]
fn without_the_examples_each_use_says_to_export_them() {
    let bench = empty("readme-unexported");
    for start in ["run nesc/examples/Counter", "fuzz", "listen"] {
        bench.mdwarf(printed(start)).fails(1, "run `mdwarf export .` first");
    }
}

#[test]
#[ignore = "needs nescc and clang: run scripts/test"]
fn the_three_uses_work() {
    let bench = empty("readme");
    bench.mdwarf(printed("export")).success();

    let run = printed("run nesc/examples/Counter");
    let shown = README.lines().skip_while(|line| !line.contains(run)).skip(1).take_while(|&line| line != "...");
    let shown: String = shown.map(|line| format!("{line}\n")).collect();
    assert!(!shown.is_empty() && bench.mdwarf(run).success().stdout.starts_with(&shown), "{shown}");

    // Only the port and the fuzzer's time differ from what is printed.
    let mut network = Running::start(bench.command(&printed("run nesc/examples/Collector").replace("9002", "0")));
    let listen = printed("listen").replace("sf@localhost:9002", &network.next_source());
    let mut listener = Running::start(bench.command(&listen));
    let first = BufReader::new(listener.child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(first.contains("origin="), "{first}");

    bench.mdwarf(&printed("fuzz").replace("60s", "1s")).success();
}
