//! How a command's result becomes a message and an exit code.

use std::io::{self, ErrorKind};

use mdwarf::text::Escaped;

use super::log;

/// Arguments that do not fit together, in a way that clap cannot see.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Usage(String);

/// An error that exits with 2, as clap's own do.
pub fn usage(cause: impl ToString) -> anyhow::Error {
    Usage(cause.to_string()).into()
}

/// The reader of a pipe has seen enough, as `head` does. Errors of a socket must not surface as a bare `BrokenPipe`.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>()).any(|io| io.kind() == ErrorKind::BrokenPipe)
}

/// Clap quotes a bad value as it was given, so one that a terminal would obey costs the message its colours.
pub fn with_clap_error(error: &clap::Error) -> ! {
    let plain = error.render().to_string();
    if Escaped::lines(&plain).to_string() == plain {
        error.exit();
    }
    log::tell(format_args!("{}", plain.trim_end()));
    std::process::exit(error.exit_code())
}

pub fn code_for(result: anyhow::Result<()>) -> u8 {
    let code = match result {
        Err(error) if !is_closed_pipe(&error) => {
            log::tell(format_args!("error: {error:#}"));
            if error.is::<Usage>() { 2 } else { 1 }
        }
        _ => 0,
    };
    log::finish();
    code
}
