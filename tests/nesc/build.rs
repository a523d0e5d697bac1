//! Builds of the nesC sources, each made once.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use mdwarf::sim::mote::NescProgram;
use mdwarf::toolchain::{Application, Target, Toolchain};

const APP: &str = "nesc/app/MDwarfAppC.nc";
const LINK_MOTE: &str = "nesc/host/experiment/LinkMoteC.nc";
const SANITIZE: [&str; 2] = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
/// A small table fills sooner, and costs the emulator less.
pub const AVR_LINK_CAPACITY: usize = 20;

/// As `sim --nesc` builds it, to be loaded into the simulator.
pub static REFERENCE: LazyLock<NescProgram> = LazyLock::new(|| loaded("nesc/app"));

/// The same for `--mac`, `--acks` and `--rate`.
pub static LINK: LazyLock<NescProgram> = LazyLock::new(|| loaded(LINK_MOTE));
pub static AVR_LINK: LazyLock<NescProgram> = LazyLock::new(|| {
    emulated(LINK_MOTE, "avr-link", &["-DHOST_LINK", &format!("-DMDWARF_CAPACITY={AVR_LINK_CAPACITY}")])
});

pub fn loaded(application: &str) -> NescProgram {
    let toolchain = Toolchain::with_cache("target".as_ref()).unwrap();
    NescProgram::new(toolchain.build(&Application::at(application.as_ref()).unwrap(), Target::Experiment).unwrap().path)
}

/// With address and undefined-behaviour checks, and answering every reception.
pub fn sanitized() -> NescProgram {
    mote(APP, "sanitized", &SANITIZE)
}

pub fn sanitized_link_with_backoff() -> NescProgram {
    mote(LINK_MOTE, "sanitized-link", &[SANITIZE, ["-DHOST_LINK", "-DMDWARF_CC2420=0"]].concat())
}

pub fn avr() -> NescProgram {
    emulated(APP, "avr", &["-DHOST_PASSIVE"])
}

/// For the ATmega1281, in an emulator.
fn emulated(application: &str, name: &str, options: &[&str]) -> NescProgram {
    let runner = output(name);
    run(Command::new("gcc").args(["-O2", "nesc/test/avr_runner.c", "-lsimavr", "-o"]).arg(&runner));
    let avr = ["-gcc=avr-gcc", "-mmcu=atmega1281", "-fnesc-target=avr", "-Os", "nesc/test/avr_stdio.c"];
    mote(application, &format!("{name}.elf"), &[&avr, options].concat());
    NescProgram::new(runner)
}

pub fn mote(application: &str, name: &str, options: &[&str]) -> NescProgram {
    let said = run(Command::new("scripts/build-mote").arg(application).arg(output(name)).args(options));
    assert!(!said.contains("warning"), "{said}");
    NescProgram::new(output(name))
}

pub fn output(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

/// Returns what the command wrote to stderr.
pub fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let said = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success(), "{command:?}: {said}");
    said
}
