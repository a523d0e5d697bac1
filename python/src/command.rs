//! The command line, and its log.

use std::ffi::OsString;
use std::io::Write;

use pyo3::prelude::*;

use crate::program::Program;

use mdwarf::text::Escaped;

#[pyclass(frozen, get_all, module = "mdwarf._native")]
pub struct Script {
    command: Vec<OsString>,
    program: Py<Program>,
    seed: Option<u64>,
    python: Option<u8>,
    bind: String,
    mote_timeout: f64,
}

#[pyfunction]
pub fn main(py: Python, arguments: Vec<OsString>) -> PyResult<(u8, Option<Script>)> {
    let (code, script) = mdwarf::cli::main_in_python(arguments);
    // Rust's own exit, which would flush it and pass over a failure too, is not going to run.
    let _ = std::io::stdout().flush();
    let Some(mdwarf::cli::Script { command, program, seed, python, bind, mote_timeout }) = script else {
        return Ok((code, None));
    };
    let (program, bind) = (Py::new(py, Program::from(program))?, bind.to_string());
    Ok((code, Some(Script { command, program, seed, python, bind, mote_timeout: mote_timeout.as_secs_f64() })))
}

/// Sends the library's warnings to stderr, unless the command line has started its own log.
pub fn start_log() {
    mdwarf::cli::start_log(tracing::Level::WARN);
}

#[pyfunction]
pub fn warn(text: String) {
    start_log();
    tracing::warn!("{}", Escaped::sentence(&text));
}

#[pyfunction]
pub fn log(text: String) {
    tracing::debug!("{text}");
}
