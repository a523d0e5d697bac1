//! Lists the files that `mdwarf export` writes out, so that a new nesC source cannot be forgotten.

use std::path::Path;
use std::{env, fs, io};

const EXPORTED: [&str; 9] = [
    "LICENSE-APACHE",
    "LICENSE-MIT",
    "nesc/app",
    "nesc/host",
    "nesc/lib",
    "nesc/tdma",
    "protocol/mdwarf.lua",
    "scripts/build-mote",
    "scripts/nescc",
];

/// Passes over what a firmware build leaves beside the sources.
fn is_source(path: &Path) -> bool {
    let is_code =
        path.extension().is_some_and(|extension| ["nc", "h", "mk", "md"].iter().any(|known| extension == *known));
    is_code || path.ends_with("Makefile") || (path.is_dir() && !path.ends_with("build") && !path.ends_with("simbuild"))
}

fn collect(name: String, files: &mut Vec<String>) -> io::Result<()> {
    if !Path::new(&name).is_dir() {
        files.push(name);
        return Ok(());
    }
    for entry in fs::read_dir(&name)? {
        let entry = entry?;
        if is_source(&entry.path()) {
            collect(format!("{name}/{}", entry.file_name().display()), files)?;
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let mut files = Vec::new();
    for name in EXPORTED {
        println!("cargo::rerun-if-changed={name}");
        collect(name.to_owned(), &mut files)?;
    }
    files.sort();
    let entry = |name| format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {name:?}))),\n");
    let out = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(Path::new(&out).join("exported.rs"), format!("&[\n{}]\n", files.iter().map(entry).collect::<String>()))
}
