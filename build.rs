//! Lists the files that are built into the library, for `toolchain::sources`.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

const FILES: &[&str] = &["LICENSE-APACHE", "LICENSE-MIT", "protocol/mdwarf.lua", "scripts/build-mote", "scripts/nescc"];
const SOURCE_ENDINGS: &[&str] = &[".nc", ".h", ".c", ".ld", ".mk", ".md", ".txt", "Makefile", "run.py"];
/// What a firmware build leaves beside the sources, and what only the tests use.
const OTHER_FOLDERS: &[&str] = &["build", "simbuild", "test"];

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_NESC").is_none() {
        return Ok(());
    }
    let mut names: Vec<String> = FILES.iter().map(|&name| name.to_owned()).collect();
    names.iter().map(String::as_str).chain(["nesc"]).for_each(|name| println!("cargo::rerun-if-changed={name}"));
    collect("nesc", &mut names)?;
    names.sort();

    let (mut list, mut hasher) = (String::new(), DefaultHasher::new());
    for name in names {
        (&name, fs::read(&name)?).hash(&mut hasher);
        list += &format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {name:?}))),\n");
    }
    println!("cargo::rustc-env=MDWARF_SOURCES_DIGEST={:016x}", hasher.finish());
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(out.join("sources.rs"), format!("&[\n{list}]"))
}

fn collect(folder: &str, names: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        let path = format!("{folder}/{name}");
        if Path::new(&path).is_dir() && !OTHER_FOLDERS.contains(&name.as_str()) {
            collect(&path, names)?;
        } else if SOURCE_ENDINGS.iter().any(|ending| name.ends_with(ending)) {
            names.push(path);
        }
    }
    Ok(())
}
