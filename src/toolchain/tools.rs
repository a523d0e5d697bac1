//! The programs that a build runs: which they are, and what they say that they read.

use std::collections::BTreeSet;
use std::env;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::inputs::{self, Inputs};
use super::{Error, diagnosis};

const PROGRAMS: &[&str] = &["nescc", "gcc", "clang", "as", "ld", "objcopy"];
/// The environment's lists of folders with sources.
pub const SEARCH_VARIABLES: &[&str] = &["CPATH", "C_INCLUDE_PATH", "NESCPATH"];
/// What else of the environment steers the compilers.
const OTHER_VARIABLES: &[&str] = &[
    "CCC_OVERRIDE_OPTIONS",
    "COMPILER_PATH",
    "GCC_EXEC_PREFIX",
    "LD_LIBRARY_PATH",
    "LD_RUN_PATH",
    "LIBRARY_PATH",
    "NESC_MACHINE",
    "SOURCE_DATE_EPOCH",
];

/// How a program ended.
pub struct Report {
    pub succeeded: bool,
    pub inputs: Inputs,
    /// Where the nesC compiler looks for sources, in order.
    pub search_path: Vec<PathBuf>,
    /// Its errors and warnings.
    pub said: String,
}

/// It changes with the compilers, and takes none to be started.
pub fn identity() -> u64 {
    let path = env::var_os("PATH").unwrap_or_default();
    let mut programs = Vec::new();
    // Those later on the PATH count too, since a wrapper such as ccache hands over to them.
    for name in PROGRAMS {
        let found = env::split_paths(&path).map(|folder| folder.join(name)).filter(|file| file.is_file());
        for file in found.filter_map(|file| file.canonicalize().ok()) {
            let program = (name, inputs::stamp(&file), file);
            programs.extend((!programs.contains(&program)).then_some(program));
        }
    }
    let variables: Vec<_> = SEARCH_VARIABLES.iter().chain(OTHER_VARIABLES).map(env::var_os).collect();
    inputs::digest((programs, variables))
}

/// The folders of [`SEARCH_VARIABLES`]. A compiler names only those that are there.
pub fn folders_of_environment() -> BTreeSet<PathBuf> {
    let lists: Vec<_> = SEARCH_VARIABLES.iter().filter_map(env::var_os).collect();
    lists.iter().flat_map(env::split_paths).filter(|folder| folder.is_absolute() && folder.to_str().is_some()).collect()
}

/// A nesC compiler that works, which `script` sets up in `home` if need be. It says what it is doing, or why it cannot.
pub fn nescc(script: &Path, home: &Path) -> Result<PathBuf, Error> {
    let mut command = Command::new("bash");
    command.arg(script).arg("--which").env("MDWARF_NESCC_HOME", home).stdin(Stdio::null()).stderr(Stdio::inherit());
    match command.output() {
        Ok(output) if output.status.success() => Ok(String::from_utf8_lossy(&output.stdout).trim_end().into()),
        Ok(_) => Err(Error::NoCompiler("there is no nesC compiler that works".into())),
        Err(cause) => Err(Error::NoCompiler(format!("cannot run bash, which sets up the nesC compiler: {cause}"))),
    }
}

pub fn run(command: &mut Command) -> Result<Report, Error> {
    tracing::debug!("running {command:?}");
    let output = command.env("LC_ALL", "C").stdin(Stdio::null()).output().map_err(|cause| {
        let name = command.get_program().display();
        Error::NoCompiler(match cause.kind() {
            ErrorKind::NotFound => format!("{name} is not installed; {}", cure(&name.to_string())),
            _ => format!("cannot run {name}: {cause}"),
        })
    })?;
    let mut report = Report::of(output.status.success(), &String::from_utf8_lossy(&output.stderr));
    // The linker lists its files there, and gcc the parts of itself that it is asked for.
    let listed = String::from_utf8_lossy(&output.stdout);
    report.inputs.tools.extend(listed.lines().map(PathBuf::from).filter(|path| path.is_absolute()));
    report.said.lines().for_each(|line| tracing::debug!("{}", diagnosis::printable(line)));
    Ok(report)
}

pub fn cure(tool: &str) -> String {
    let packages = match tool {
        "clang" => "clang libclang-rt-dev g++",
        "objcopy" => "binutils",
        other => other,
    };
    format!("on Debian or Ubuntu: apt-get install {packages}")
}

impl Report {
    /// Parts what `-H` and `-fnesc-verbose` print from the rest of `stderr`.
    fn of(succeeded: bool, stderr: &str) -> Self {
        let mut report = Self { succeeded, inputs: Inputs::default(), search_path: Vec::new(), said: String::new() };
        let mut lines = stderr.lines();
        while let Some(line) = lines.next() {
            let header = line.strip_prefix('.').and_then(|rest| rest.trim_start_matches('.').strip_prefix(' '));
            if let Some(source) = header.or_else(|| line.strip_prefix("preprocessing ")) {
                report.inputs.sources.insert(source.into());
            } else if line.ends_with("search starts here:") {
                let list = lines.by_ref().take_while(|&line| line != "End of search list.");
                report.search_path.extend(list.filter_map(|line| line.strip_prefix(' ')).map(PathBuf::from));
            } else if !is_chatter(line) {
                report.said += &format!("{line}\n");
            }
        }
        report
    }
}

/// What else those options print, which is mostly bare paths.
fn is_chatter(line: &str) -> bool {
    let is_path = line.trim_start().starts_with(['/', '.', '<']) && !line.contains(':');
    is_path || line.starts_with("Multiple include guards") || line.contains(" -E -dM") || line.contains("input unused")
}
