//! What release 363d2f3 built and saved still works.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Bench, Outcome};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/released").join(name)
}

#[test]
#[ignore = "needs gcc: run scripts/test"]
fn a_released_build_runs_and_is_refused_what_it_cannot_do() {
    let bench = Bench::new("released-build");
    let program = bench.0.join("old.mote");
    Outcome::of(Command::new("gcc").args(["-shared", "-fPIC", "-o"]).arg(&program).arg(fixture("build.c"))).success();
    let label =
        r#"["simulator",{"top":"/gone/OldAppC.nc","folders":["/gone"],"libraries":[],"absent":[],"defines":[]}]"#;
    writeln!(fs::File::options().append(true).open(&program).unwrap(), "\nmdwarf-build 1 {label}").unwrap();

    let run = "run old.mote -t clique:2 -d 4s --dbg T";
    assert_eq!(bench.mdwarf(run).success().stdout, "DEBUG (1): got 42\nDEBUG (0): acked 1\n");
    bench.mdwarf(&format!("{run} --like tossim")).fails(1, "an earlier mdwarf built it");
}

#[test]
#[ignore = "needs nescc and clang: run scripts/test"]
fn a_released_finding_replays_and_a_released_corpus_resumes() {
    let bench = Bench::new("released-fuzzing");
    for name in ["App", "finding.json"] {
        std::os::unix::fs::symlink(fixture(name), bench.0.join(name)).unwrap();
    }
    let replayed = bench.mdwarf("fuzz App --replay finding.json");
    assert!(replayed.code == Some(1) && replayed.stdout.contains("SlipP.nc:11: memory error"), "{replayed:#?}");

    let lines_reached = |folder: &str| {
        let report = bench.mdwarf(&format!("fuzz App --runs 1 --seed 1 --out {folder}")).stdout;
        report.split(" reached ").nth(1).and_then(|rest| rest.split(' ').next()?.parse::<u32>().ok()).expect(&report)
    };
    fs::create_dir_all(bench.0.join("old/corpus")).unwrap();
    for entry in fs::read_dir(fixture("corpus")).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), bench.0.join("old/corpus").join(entry.file_name())).unwrap();
    }
    assert_eq!((lines_reached("old"), lines_reached("new") < 7), (7, true));
}
