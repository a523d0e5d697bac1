//! Sends some of a mote's calls of the C library to the driver, by renaming the symbols in its object file.

use std::path::Path;
use std::process::Command;

const REPLACED: &str = include_str!("../../nesc/host/driver/libc.txt");

/// The compiler must not assume that a replaced function does what the library's does.
pub fn no_builtins() -> impl Iterator<Item = String> {
    let names = REPLACED.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split(' ').next());
    names.map(|name| format!("-fno-builtin-{name}"))
}

/// Renames by `libc.txt` in the folder `driver`, and by the list `more` there.
pub fn replacement(driver: &Path, more: Option<&str>, object: &Path) -> Command {
    let mut objcopy = Command::new("objcopy");
    for list in ["libc.txt"].into_iter().chain(more) {
        objcopy.arg("--redefine-syms").arg(driver.join(list));
    }
    // What the mote itself defines under such a name stays its own.
    objcopy.args(["--wildcard", "--localize-symbol=libc_*", "--localize-symbol=checked_*"]).arg(object);
    objcopy
}
