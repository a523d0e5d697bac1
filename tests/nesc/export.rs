//! A mixed network with no checkout.

use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use predicates::str::contains;

fn mdwarf(folder: &tempfile::TempDir, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mdwarf"));
    command.current_dir(folder).args(arguments.split(' '));
    command
}

/// Passes over what a firmware build leaves beside the sources.
fn collect(folder: &Path, sources: &mut Vec<PathBuf>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() && !path.ends_with("build") && !path.ends_with("simbuild") {
            collect(&path, sources);
        } else if path.ends_with("Makefile")
            || path.extension().is_some_and(|end| ["nc", "h", "c", "ld", "mk"].iter().any(|known| end == *known))
        {
            sources.push(path);
        }
    }
}

#[test]
fn export_writes_the_sources_and_overwrites_nothing() {
    let folder = tempfile::tempdir().unwrap();
    mdwarf(&folder, "export kit").assert().success();
    let mut sources = Vec::from(["protocol/mdwarf.lua", "scripts/build-mote", "scripts/nescc"].map(PathBuf::from));
    ["nesc/app", "nesc/examples", "nesc/host", "nesc/lib", "nesc/slots", "nesc/tdma"]
        .iter()
        .for_each(|name| collect(name.as_ref(), &mut sources));
    assert!(sources.len() > 40);
    for source in sources {
        assert_eq!(fs::read(folder.path().join("kit").join(&source)).ok(), fs::read(&source).ok(), "{source:?}");
    }
    mdwarf(&folder, "export kit").assert().code(1).stderr(contains("--force"));
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn what_is_exported_builds_a_mote_that_runs_only_when_it_is_named() {
    let folder = tempfile::Builder::new().prefix("with space").tempdir().unwrap();
    mdwarf(&folder, "export .").assert().success();
    // Lends it the checkout's compiler, if that has one of its own, rather than have it download another.
    fs::create_dir(folder.path().join("target")).unwrap();
    std::os::unix::fs::symlink(std::path::absolute("target/nescc").unwrap(), folder.path().join("target/nescc"))
        .unwrap();
    Command::new(folder.path().join("scripts/build-mote")).assert().success();
    let sim = |more: &str| {
        let mut sim = mdwarf(&folder, &format!("sim --topology clique:4 --nesc half --periods 20{more}"));
        sim.env_remove("MDWARF_MOTE").env("MDWARF_CACHE", std::path::absolute("target").unwrap());
        sim.assert().success().stdout(contains("2 Rust, 2 nesC"))
    };
    sim(" --mote target/mote/mdwarf-mote");

    fs::write(folder.path().join("target/mote/mdwarf-mote"), "#!/bin/sh\ntouch planted\n").unwrap();
    sim("").stderr(contains("passing over target/mote/mdwarf-mote"));
    assert!(!folder.path().join("planted").exists());
}
