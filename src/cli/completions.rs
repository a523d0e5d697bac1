use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;

/// Print a completion script for your shell.
#[derive(clap::Args)]
#[command(after_help = "Example:
  mdwarf completions bash > ~/.local/share/bash-completion/completions/mdwarf")]
pub struct Args {
    /// The shell that will read it.
    shell: Shell,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    // The generator panics when a write fails, so it never sees the real output.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut super::Cli::command(), "mdwarf", &mut script);
    Ok(io::stdout().write_all(&script)?)
}
