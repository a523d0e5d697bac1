//! The cache of builds, which must never run stale or damaged code.

use std::fs::{self, File};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::support::{Bench, Outcome};

const SAYS_VALUE: &str = "#include HEADER\nevent void Timer.fired() { printf(\"%d\\n\", VALUE); }";
const RUN: &str = "run App -t clique:1 -d 3s";

/// An application that prints `VALUE` of the header `name`, and a cache that has only the checkout's nesC compiler.
fn bench(title: &str, name: &str) -> Bench {
    let bench = Bench::new(title);
    let makefile = format!("COMPONENT = StageAppC\nCFLAGS += -I../first -I../second -DHEADER='{name}'\n");
    bench.stage(SAYS_VALUE).write("App/Makefile", &makefile).write("first/empty", "").write("second/empty", "");
    Outcome::of(Command::new("scripts/nescc").arg("--ensure")).success();
    fs::create_dir(bench.0.join("cache")).unwrap();
    symlink(std::path::absolute("target/nescc").unwrap(), bench.0.join("cache/nescc")).unwrap();
    bench
}

/// With the bench's cache, and its programs first on the PATH.
fn command(bench: &Bench, arguments: &str) -> Command {
    let mut command = bench.command(arguments);
    command.env("MDWARF_CACHE", bench.0.join("cache")).env("PATH", path(bench));
    command
}

fn path(bench: &Bench) -> String {
    format!("{}/bin:{}", bench.0.display(), std::env::var("PATH").unwrap())
}

/// The value, and whether it was compiled.
fn outcome(command: &mut Command) -> (u8, bool) {
    let run = Outcome::of(command).success();
    (run.stdout.trim().parse().unwrap(), run.stderr.contains("compiling StageAppC"))
}

fn run(bench: &Bench) -> (u8, bool) {
    outcome(&mut command(bench, RUN))
}

fn define(bench: &Bench, header: &str, value: u8) {
    bench.write(header, &format!("#ifndef VALUE\n#define VALUE {value}\n#endif\n"));
}

/// A program that runs `body` with the bench's programs off the PATH.
fn script(bench: &Bench, name: &str, body: &str) {
    bench.write(name, &format!("#!/bin/bash\nPATH=${{PATH/'{}/bin:'}}\n{body}\n", bench.0.display()));
    fs::set_permissions(bench.0.join(name), fs::Permissions::from_mode(0o755)).unwrap();
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_build_is_kept_until_what_it_read_or_would_read_changes() {
    let bench = bench("cache with a blank", "\"inc/value.h\"");
    bench.write("second/inc/value.h", "#include \"../../link.h\"\n");
    let point_at = |target| {
        let _ = fs::remove_file(bench.0.join("link.h"));
        symlink(target, bench.0.join("link.h")).unwrap();
    };
    define(&bench, "one.h", 1);
    define(&bench, "two.h", 2);
    point_at("one.h");
    assert_eq!([run(&bench), run(&bench)], [(1, true), (1, false)]);
    bench.write("App/unread.h", "");
    assert_eq!(run(&bench), (1, false));
    point_at("two.h");
    assert_eq!(run(&bench), (2, true));
    point_at("one.h");
    assert_eq!(run(&bench), (1, false));

    let saved = bench.0.join("one.h").metadata().unwrap().modified().unwrap();
    define(&bench, "one.h", 3);
    File::open(bench.0.join("one.h")).unwrap().set_modified(saved).unwrap();
    assert_eq!(run(&bench), (3, true), "the size and the time are the same");
    define(&bench, "first/inc/value.h", 4);
    assert_eq!(run(&bench), (4, true), "a new header comes earlier on the path");
    assert_eq!(outcome(command(&bench, RUN).arg("-DVALUE=5")), (5, true));
    bench.write("first/MainC.nc", "not nesC");
    Outcome::of(&mut command(&bench, RUN)).fails(1, "first/MainC.nc:1");
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn the_compilers_their_environment_and_their_headers_count() {
    let bench = bench("cache-compilers", "<value.h>");
    let run = |folder| outcome(command(&bench, RUN).env("C_INCLUDE_PATH", bench.0.join(folder)));
    define(&bench, "system/value.h", 1);
    define(&bench, "other/value.h", 2);
    assert_eq!([run("system"), run("other"), run("system")], [(1, true), (2, true), (1, false)]);
    define(&bench, "system/value.h", 3);
    assert_eq!(run("system"), (3, true));
    for value in [4, 5] {
        script(&bench, "bin/gcc", &format!("echo >>'{}/started'; exec gcc -DVALUE={value} \"$@\"", bench.0.display()));
        assert_eq!(run("system"), (value, true));
    }
    fs::remove_file(bench.0.join("started")).unwrap();
    assert_eq!((run("system"), bench.0.join("started").exists()), ((5, false), false));
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_file_that_is_saved_during_a_build_leaves_no_stale_one() {
    // Before the nesC compiler reads it, and once the C compiler has started.
    for moment in ["-specs=", "-c?mote.c"] {
        let bench = bench("cache-saved-meanwhile", "\"value.h\"");
        let save = format!("mv '{0}/saved.h' '{0}/App/value.h' 2>/dev/null", bench.0.display());
        script(&bench, "bin/gcc", &format!("case \"$*\" in *{moment}*) {save};; esac; exec gcc \"$@\""));
        define(&bench, "App/value.h", 1);
        define(&bench, "saved.h", 2);
        assert_eq!(run(&bench), (2, true));
        define(&bench, "App/value.h", 1);
        assert_eq!(run(&bench), (1, true));
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn what_is_damaged_is_made_again_even_by_several_at_once() {
    let bench = bench("cache-damaged", "\"value.h\"");
    define(&bench, "App/value.h", 1);
    let program = PathBuf::from(Outcome::of(&mut command(&bench, "build App")).success().stdout.trim_end());
    let flip = |path: &Path| {
        let mut bytes = fs::read(path).unwrap();
        let middle = bytes.len() / 2;
        bytes[middle] ^= 1;
        fs::write(path, bytes).unwrap();
    };
    for name in ["mote", "mote.c", "manifest.json"] {
        flip(&program.with_file_name(name));
        assert_eq!([run(&bench), run(&bench)], [(1, true), (1, false)], "{name}");
    }

    let mut entries = fs::read_dir(bench.0.join("cache/builds")).unwrap().map(|entry| entry.unwrap().path());
    let sources = entries.find(|path| path.file_name().unwrap().to_string_lossy().starts_with("sources-")).unwrap();
    fs::write(sources.join("nesc/host/host.h"), "").unwrap();
    assert_eq!(run(&bench), (1, false));
    fs::write(sources.join("nesc/lib/MainC.nc"), "not nesC").unwrap();
    fs::remove_file(&program).unwrap();
    let runs = [(); 3].map(|()| command(&bench, RUN).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
    assert_eq!(runs.map(|run| run.wait_with_output().unwrap().stdout), [b"1\n"; 3]);
    assert!(program.is_file());
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_damaged_private_compiler_is_set_up_again() {
    let bench = Bench::new("cache-nescc");
    let real = std::path::absolute("scripts/nescc").unwrap();
    script(&bench, "bin/nescc", "exit 1");
    script(&bench, "bin/apt-get", "echo no packages here; exit 1");
    script(&bench, "nescc/nescc", &format!("unset MDWARF_NESCC_HOME; exec '{}' \"$@\"", real.display()));
    let ensure = || {
        let mut command = Command::new(&real);
        Outcome::of(command.arg("--ensure").env("PATH", path(&bench)).env("MDWARF_NESCC_HOME", bench.0.join("nescc")))
    };
    bench.write("nescc/usr/part", "whole");
    assert_eq!([ensure().success().stderr, ensure().success().stderr], ["", ""]);
    bench.write("nescc/usr/part", "whale");
    ensure().fails(1, "is damaged").fails(1, "no packages here");
    fs::remove_file(bench.0.join("nescc/checksum")).unwrap();
    script(&bench, "nescc/nescc", "exit 1");
    ensure().fails(1, "is damaged").fails(1, "no packages here");
}
