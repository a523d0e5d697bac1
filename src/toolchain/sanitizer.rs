//! What a sanitizer reports, as a cause and a line of the user's sources.

use super::{Application, Place};

/// The address sanitizer reserves terabytes as it starts.
#[cfg(unix)]
pub fn check_address_space() -> std::io::Result<()> {
    use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit};
    const NEEDED_GIB: u16 = 32 << 10;

    let (limit, _) = getrlimit(Resource::RLIMIT_AS)?;
    if limit == RLIM_INFINITY || limit >> 30 >= NEEDED_GIB.into() {
        return Ok(());
    }
    let cause = format!("the address sanitizer reserves terabytes, and `ulimit -v` allows {} KiB", limit >> 10);
    Err(std::io::Error::other(cause))
}

/// What went wrong, by the first complaint in `report`.
pub fn cause(report: &str) -> Option<String> {
    report.lines().find_map(|line| {
        if let Some((_, undefined)) = line.split_once(": runtime error: ") {
            return Some(undefined.replace("__nesc_", "").to_owned());
        }
        let kind = line
            .split_once("ERROR: AddressSanitizer: ")?
            .1
            .trim_start_matches("attempting ")
            .split_whitespace()
            .next()?;
        let access = report.lines().find_map(|line| ["READ", "WRITE"].into_iter().find(|&word| line.starts_with(word)));
        let access = access.map_or("use".to_owned(), str::to_lowercase);
        let variable = report.split_once("global variable '").and_then(|(_, rest)| rest.split('\'').next());
        Some(match (kind, variable) {
            ("global-buffer-overflow", Some(name)) => {
                format!("a {access} outside the variable {}", name.replace("__", "."))
            }
            (_, _) if kind.ends_with("flow") && kind.contains("buffer") => format!("a {access} outside a buffer"),
            ("double-free" | "free", _) => "a free of what is not allocated, or a second one".to_owned(),
            ("SEGV", _) => "a use of a null or wild pointer".to_owned(),
            ("FPE", _) => "a division by zero".to_owned(),
            ("ABRT", _) => "an abort, or an assertion that failed".to_owned(),
            _ => kind.replace('-', " "),
        })
    })
}

/// The innermost line of `application` in the first stack of `report`, whose frames read `#1 0x... in NAME FILE:LINE`.
pub fn place(report: &str, application: &Application) -> Option<Place> {
    let places = report.lines().filter_map(|line| match line.split_once(": runtime error: ") {
        Some((place, _)) => Place::parse(place),
        None => Place::parse(line.trim_start().strip_prefix('#')?.splitn(5, ' ').nth(4)?),
    });
    places.into_iter().find(|place| place.is_in(application))
}
