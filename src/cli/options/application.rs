//! A TinyOS application, and the options that it is compiled with.

use std::path::{Path, PathBuf};

use anyhow::Context;
use mdwarf::desync::Period;
use mdwarf::mac::Mode;
use mdwarf::toolchain::{Application, Program, Target, Toolchain};

use super::file;
use crate::cli::process::exit::usage;

pub const HELP: &str = "A folder with a TinyOS Makefile, a top-level .nc file, or what `mdwarf build` wrote";

#[derive(clap::Args)]
#[group(id = "compiler")]
pub struct Args {
    /// Search this folder too, after those that the Makefile names.
    #[arg(short = 'I', long, value_name = "DIR", help_heading = "Compiler")]
    include_dir: Vec<PathBuf>,
    /// Define a macro, in place of any value that the Makefile gives it.
    #[arg(short = 'D', long, value_name = "NAME[=VALUE]", help_heading = "Compiler")]
    define: Vec<String>,
}

impl Args {
    pub fn is_empty(&self) -> bool {
        self.include_dir.is_empty() && self.define.is_empty()
    }

    /// The program at `path`, or one that is built from the sources that `path` stands for.
    pub fn program(&self, path: &Path, target: Target) -> anyhow::Result<Program> {
        self.program_on(None, path, target)
    }

    /// The same, and put on `slots` if there are any.
    pub fn program_on(&self, slots: Option<(Mode, Period)>, path: &Path, target: Target) -> anyhow::Result<Program> {
        file::protect(path);
        match Program::open(path)? {
            Some(program) if program.target == target && self.is_empty() && slots.is_none() => Ok(program),
            _ => {
                let program = Toolchain::new()?.build(&self.with_options(slots, path)?, target)?;
                program.sources().iter().for_each(|path| file::protect(path));
                Ok(program)
            }
        }
    }

    pub fn application(&self, path: &Path) -> anyhow::Result<Application> {
        let application = self.with_options(None, path)?;
        application.sources()?.iter().for_each(|path| file::protect(path));
        Ok(application)
    }

    fn with_options(&self, slots: Option<(Mode, Period)>, path: &Path) -> anyhow::Result<Application> {
        file::explain_missing_example(path)?;
        let mut application =
            Program::open(path)?.map_or_else(|| Application::at(path), |built| Ok(built.application))?;
        anyhow::ensure!(
            application.top.is_file(),
            "{} has to be built again for this, and its source {} is gone",
            path.display(),
            application.top.display()
        );
        if let Some((mode, period)) = slots {
            application.put_on_slots(mode, period);
        }
        for folder in &self.include_dir {
            application.search(folder).context("-I")?;
        }
        for define in &self.define {
            let (name, value) = define.split_once('=').unwrap_or((define, "1"));
            if name.is_empty() {
                return Err(usage(format!("-D {define} has no name")));
            }
            application.define(name, value);
        }
        file::protect(&application.folders[0].join("Makefile"));
        Ok(application)
    }
}
