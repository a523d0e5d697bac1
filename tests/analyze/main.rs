//! `mdwarf analyze`, and the monitor behind it.

#![cfg(feature = "cli")]

mod command;
mod faults;
mod hostile;
mod motion;
mod scripted;
mod simulated;
mod stalls;

use std::path::Path;

use serde_json::Value;

fn mdwarf(folder: impl AsRef<Path>, arguments: &str) -> assert_cmd::Command {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_mdwarf"));
    command.current_dir(folder).args(arguments.split_whitespace());
    command
}

fn json(folder: impl AsRef<Path>, arguments: &str) -> Value {
    let run = mdwarf(folder, arguments).args(["--format", "json"]).assert().success();
    serde_json::from_slice(&run.get_output().stdout).unwrap()
}
