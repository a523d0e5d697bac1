//! A mote that is missing, crashes or hangs. Shell scripts stand in for it, so these need no compiler.

use assert_cmd::Command;
use predicates::prelude::*;
use predicates::str::contains;

fn sim() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mdwarf"));
    command.args(["sim", "--topology", "clique:3", "--nesc", "1"]);
    command
}

#[test]
fn a_missing_mote_is_named() {
    let missing = || contains("cannot start the nesC mote no/such/mote").and(contains("No such file"));
    sim().args(["--mote", "no/such/mote"]).assert().code(1).stderr(missing());
    sim().env("MDWARF_MOTE", "no/such/mote").assert().code(1).stderr(missing());
}

#[test]
fn a_mote_that_misbehaves_is_named_with_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let mote = folder.path().join("mote");
    for (script, timeout, cause) in [
        ("exit 3", "60s", "crashed: exit status: 3"),
        ("echo mdwarf-mote 1; read line; kill -SEGV $$", "60s", "crashed: signal: 11"),
        ("echo mdwarf-mote 1; exec sleep 60", "300ms", "hangs"),
        ("echo mdwarf-mote 1; read line; exec yes close-slot", "60s", "hangs"),
        ("echo mdwarf-mote 1; while read line; do echo timer 0; echo done; done", "60s", "hangs"),
        ("echo hello; read line", "60s", "it said \"hello\""),
        ("echo mdwarf-mote 1; read line; echo send 1 2 abc; read line", "60s", "it said \"send 1 2 abc\""),
    ] {
        // A child writes it: a file that this process has open for writing could not be run while another test forks.
        let mut write = Command::new("sh");
        write
            .args(["-c", "cat >\"$0\"; chmod +x \"$0\""])
            .arg(&mote)
            .write_stdin(format!("#!/bin/sh\n{script}\n"))
            .ok()
            .unwrap();
        sim()
            .args(["--mote-timeout", timeout, "--mote"])
            .arg(&mote)
            .assert()
            .code(1)
            .stdout("")
            .stderr(contains(cause));
    }
}

#[test]
fn the_mote_has_no_baselines() {
    sim().args(["--algorithm", "desync"]).assert().code(2).stderr(contains("runs mdwarf and mdwarf-plus"));
}
