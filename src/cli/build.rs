use std::fs;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Context;
use mdwarf::desync::Period;
use mdwarf::mac::Mode;
use mdwarf::toolchain::Target;

use super::options::application;
use super::options::file::Overwrite;
use super::options::node::parse_period;

/// Compile a TinyOS application for the simulator.
///
/// `run` and `fuzz` do so themselves. This checks that an application builds, or keeps a build to run later.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mdwarf build MyApp
  mdwarf build MyApp -D RATE=250 --out fast.mote")]
pub struct Args {
    #[arg(value_name = "APP", help = application::HELP)]
    application: PathBuf,
    /// Copy the program here. Otherwise it stays in the cache. Its path is printed.
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Put it on the slots unchanged, as `run --mac` does.
    #[arg(long, value_enum, value_name = "MODE")]
    mac: Option<Mode>,
    /// The time between a node's firings there.
    #[arg(long, value_name = "TIME", default_value = "1s", value_parser = parse_period, requires = "mac")]
    period: Period,
    #[command(flatten)]
    overwrite: Overwrite,
    #[command(flatten)]
    compiler: application::Args,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    args.out.iter().try_for_each(|out| args.overwrite.check(out))?;
    let slots = args.mac.map(|mode| (mode, args.period));
    let program = args.compiler.program_on(slots, &args.application, Target::Simulator)?;
    program.lacks()?.iter().for_each(|lack| tracing::warn!("{lack}"));
    if let Some(out) = &args.out {
        let bytes = fs::read(&program.path).with_context(|| format!("cannot read {}", program.path.display()))?;
        args.overwrite.write(out, &bytes)?;
    }
    Ok(writeln!(io::stdout(), "{}", args.out.unwrap_or(program.path).display())?)
}
