//! Handlers that never return, and signals from outside.

use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use mdwarf::sim::engine::{Now, Stimulus};
use mdwarf::sim::host::{Failure, FailureKind, Host, Options};
use mdwarf::sim::testbed::{Firmware, Settings, Testbed};
use mdwarf::toolchain::{Application, Program, Target, Toolchain};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::support::{Bench, Outcome, Running, command};

const STUCK: &str = "tests/run/apps/Stuck/StuckAppC.nc";
/// Nodes of that application.
const IN_MEMSET: u16 = 0;
const READING: u16 = 8;
const DEADLOCKED: u16 = 11;
const RECURSING: u16 = 12;
const SOUND: u16 = 13;

fn run_only(node: u16, options: &str) -> String {
    format!("run {}@{node} -t clique:14 -d 2s {options}", std::path::absolute(STUCK).unwrap().display())
}

/// Returns once the mote has removed its mark, just before what it never ends. Its stdin stays open and empty.
fn stuck(mut command: std::process::Command) -> Running {
    let mark = tempfile::NamedTempFile::new().unwrap();
    command.stdin(Stdio::piped()).env("STUCK_MARK", mark.path());
    let mut run = Running::start(command);
    while mark.path().exists() && run.child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(5));
    }
    run
}

fn program() -> Program {
    let application = Application::at(STUCK.as_ref()).unwrap();
    Toolchain::with_cache("target".as_ref()).unwrap().build(&application, Target::Simulator).unwrap()
}

fn boot(host: &Host, node: u16) -> Result<(), Failure> {
    host.mote(node).react::<()>(Now::default(), Stimulus::Boot, &mut Vec::new(), |_| None)
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn the_timeout_ends_a_handler_that_spins_or_waits_in_the_c_library() {
    let plain = (IN_MEMSET..=DEADLOCKED).map(|node| (node, ""));
    for (node, options) in plain.chain([IN_MEMSET, READING].map(|node| (node, "--sanitize"))) {
        let mut run = stuck(command(&run_only(node, &format!("--mote-timeout 50ms {options}"))));
        let error = run.log.find(|line| line.starts_with("error: ")).unwrap();
        assert!(error.starts_with(&format!("error: node {node} failed at")), "{error}");
        assert!(error.contains(": a handler does not return"), "{error}");
        assert_eq!(error.contains("StuckP.nc:"), !options.is_empty(), "{error}");
        assert_eq!(run.child.wait().unwrap().code(), Some(1));
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn one_ctrl_c_or_sigterm_ends_it_and_the_output_so_far_is_kept() {
    for (node, signal, options) in
        [(IN_MEMSET, Signal::SIGINT, ""), (READING, Signal::SIGTERM, ""), (IN_MEMSET, Signal::SIGINT, "--sanitize")]
    {
        let mut run = stuck(command(&run_only(node, &format!("--mote-timeout 1min {options}"))));
        kill(Pid::from_raw(run.child.id() as i32), signal).unwrap();
        let error = run.log.find(|line| line.starts_with("error: ")).unwrap();
        assert!(error.starts_with(&format!("error: node {node} was interrupted at")), "{error}");
        let mut printed = String::new();
        run.child.stdout.take().unwrap().read_to_string(&mut printed).unwrap();
        assert_eq!((printed.as_str(), run.child.wait().unwrap().code()), ("booted\n", Some(1)));
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_fault_signal_from_outside_ends_the_program_and_blames_no_mote() {
    let bench = Bench::new("signals");
    let signals = [Signal::SIGABRT, Signal::SIGSEGV, Signal::SIGBUS, Signal::SIGFPE, Signal::SIGILL, Signal::SIGTRAP];
    for signal in signals.into_iter().chain([Signal::SIGVTALRM]) {
        let in_a_handler = stuck(bench.command_after("ulimit -c 0", &run_only(READING, "--mote-timeout 1min")));
        let serving = run_only(SOUND, "--serial 13=0").replace("-d 2s", "-d 1min");
        let mut between_handlers = Running::start(bench.command_after("ulimit -c 0", &serving));
        between_handlers.next_source();
        for mut run in [in_a_handler, between_handlers] {
            kill(Pid::from_raw(run.child.id() as i32), signal).unwrap();
            assert_eq!(run.log.find(|line| line.starts_with("error: ")), None);
            assert_eq!(run.child.wait().unwrap().signal(), Some(signal as i32));
        }
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_thread_survives_an_overflow_of_its_stack_whatever_it_was_given() {
    // With these ignored, Rust gives no thread a stack for signals, and neither does Python.
    let mut bare = Bench::new("overflow").command_after("trap '' SEGV BUS", &run_only(RECURSING, ""));
    Outcome::of(&mut bare).fails(1, "ran out of stack");

    for (stack, cause) in [(48 << 10, "motes need 256 KiB"), (256 << 10, "ran out of stack")] {
        let host = Host::open(&program(), &Options::default(), 1).unwrap();
        let thread = std::thread::Builder::new().stack_size(stack).spawn(move || boot(&host, RECURSING)).unwrap();
        let failure = thread.join().unwrap().unwrap_err();
        assert!(failure.kind == FailureKind::Crash && failure.cause.contains(cause), "{failure}");
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_caller_tells_a_timeout_by_either_name_from_its_own_stop() {
    let (mut by_timeout, mut by_old_name, mut by_flag) = <(Options, Options, Options)>::default();
    by_timeout.timeout = Duration::from_millis(50);
    #[expect(deprecated)]
    let old_name = &mut by_old_name.patience;
    (*old_name, by_old_name.timeout) = (Duration::from_millis(50), Duration::MAX);
    by_flag.stop = Some(Arc::new(true.into()));

    for (options, kind) in
        [(by_timeout, FailureKind::Timeout), (by_old_name, FailureKind::Timeout), (by_flag, FailureKind::Interrupted)]
    {
        let host = Host::open(&program(), &options, 1).unwrap();
        assert_eq!(boot(&host, SOUND), Ok(()));
        let failure = boot(&host, IN_MEMSET).unwrap_err();
        assert_eq!((failure.node, failure.kind), (IN_MEMSET, kind));
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_run_that_is_stopped_between_handlers_can_go_on() {
    let stop = Arc::new(AtomicBool::new(true));
    let mut settings = Settings::new("clique:14".parse().unwrap(), Duration::from_secs(2));
    settings.firmware.push((Firmware::Nesc(program()), Some(SOUND.to_string().parse().unwrap())));
    settings.motes.stop = Some(Arc::clone(&stop));
    let (mut testbed, mut happenings) = (Testbed::new(&settings, 1).unwrap(), 0);

    testbed.run_until(testbed.end(), |_, _| happenings += 1).unwrap();
    assert!(testbed.now() < testbed.end());
    stop.store(false, Ordering::Relaxed);
    testbed.run_until(testbed.end(), |_, _| happenings += 1).unwrap();
    assert_eq!((testbed.now(), happenings), (testbed.end(), 1));
}
