//! `mdwarf tossim`: its arguments and its build. The Python package runs the script.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, bail, ensure};
use mdwarf::toolchain::Program;

use super::options::{application, motes};

/// The script's folder must not get to choose which `mdwarf` that is.
const IMPORT_PACKAGE: &str = "import sys; sys.path[:] = filter(None, sys.path); from mdwarf.__main__ import main";

/// Run a TOSSIM script, in Python 2 or 3, as it is.
///
/// It builds the application of the current folder, as `make micaz sim` would, and changes nothing there.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mdwarf tossim run.py
  mdwarf tossim --app ../Sensor --seed 7 -D RATE=4 run.py topo.txt")]
pub struct Args {
    /// The application's folder [default: the current one, or the script's if only that has a Makefile]
    #[arg(long, value_name = "DIR")]
    app: Option<PathBuf>,
    /// The seed. The same one gives the same run [default: a new one each time, as in TOSSIM]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Which Python the script is written in [default: what its text shows]
    #[arg(long, value_name = "2|3", value_parser = clap::value_parser!(u8).range(2..=3))]
    python: Option<u8>,
    /// The address that a SerialForwarder listens on. Whoever can connect can send to the motes.
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1")]
    bind: IpAddr,
    #[command(flatten)]
    checks: motes::Sanitize,
    #[command(flatten)]
    timeout: motes::Timeout,
    #[command(flatten)]
    compiler: application::Args,
    /// The script, and any arguments of its own.
    #[arg(value_name = "SCRIPT", required = true, trailing_var_arg = true)]
    command: Vec<OsString>,
}

/// All that the Python package needs to run a script.
#[derive(Debug)]
pub struct Script {
    /// The script, and then its arguments.
    pub command: Vec<OsString>,
    /// The application, built.
    pub program: Program,
    /// `--seed`
    pub seed: Option<u64>,
    /// `--python`
    pub python: Option<u8>,
    /// `--bind`
    pub bind: IpAddr,
    /// `--mote-timeout`
    pub mote_timeout: Duration,
}

pub fn prepare(args: Args) -> anyhow::Result<Script> {
    let Args { app, seed, python, bind, checks, timeout, compiler, command } = args;
    let script = Path::new(&command[0]);
    script.metadata().with_context(|| format!("cannot read the script {}", script.display()))?;
    ensure!(!script.is_dir(), "{} is a folder: name the script, and give a folder with --app", script.display());
    let folders = [Path::new("."), script.parent().unwrap_or(script)];
    let usual = || folders.into_iter().find(|folder| folder.join("Makefile").is_file()).unwrap_or(folders[0]);
    let program = compiler.program(app.as_deref().unwrap_or_else(usual), checks.target())?;
    Ok(Script { command, program, seed, python, bind, mote_timeout: timeout.mote_timeout })
}

/// For a binary that has no Python in it: gives the same `arguments` to the package's `mdwarf`.
pub fn hand_to_package(arguments: &[OsString]) -> anyhow::Result<()> {
    let python = |code: &str| {
        let mut command = Command::new("python3");
        command.args(["-c", code]);
        command
    };
    let lack = match python(IMPORT_PACKAGE).output() {
        Ok(trial) if trial.status.success() => {
            return become_or_run(python(&format!("{IMPORT_PACKAGE}; main()")).args(&arguments[1..]));
        }
        Ok(_) => "the python3 on the PATH cannot import mdwarf".to_owned(),
        Err(error) if error.kind() == ErrorKind::NotFound => "there is no python3 on the PATH".to_owned(),
        Err(error) => format!("python3 does not start ({error})"),
    };
    bail!(
        "scripts need mdwarf's Python package, and {lack}. With Python 3.9 or later, run `pip install .` in mdwarf's \
         source folder, or install its wheel"
    )
}

#[cfg(unix)]
fn become_or_run(command: &mut Command) -> anyhow::Result<()> {
    Err(std::os::unix::process::CommandExt::exec(command)).context("cannot run python3")
}

#[cfg(not(unix))]
fn become_or_run(command: &mut Command) -> anyhow::Result<()> {
    std::process::exit(command.status().context("cannot run python3")?.code().unwrap_or(1))
}
