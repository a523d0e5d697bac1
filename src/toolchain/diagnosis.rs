//! A compiler's page of output, as the few lines that matter.

use std::path::PathBuf;

use super::{Application, Error, Place, lacks, sources};
use crate::filename;
use crate::text::Escaped;

const MAX_CAUSES: usize = 8;
const C_SYMBOL: &str = "C function or variable";

/// The error for a compiler that failed, and `said` this.
pub fn failure(said: &str, application: &Application) -> Error {
    Error::Compile { application: application.name(), causes: explain(said, application) }
}

/// The files that the nesC compiler did not find: the file that asks for each, and the name by which it does.
pub fn missing_files(said: &str) -> impl Iterator<Item = (PathBuf, String)> {
    said.lines().filter_map(place_and_error).filter_map(|(place, error)| {
        let (kind, name) = missing(error)?;
        Some((place?.file, file_name(kind, name)))
    })
}

/// The name that the top-level file declares, if that of the file differs from it in case.
pub fn declared_name<'a>(said: &'a str, application: &Application) -> Option<&'a str> {
    let name = application.top.file_stem()?.to_str()?;
    let (_, rest) = said.split_once(&format!("expected component `{name}', but got component '"))?;
    rest.split('\'').next().filter(|declared| declared.eq_ignore_ascii_case(name))
}

fn file_name(kind: &str, name: &str) -> String {
    if kind == "header" { name.to_owned() } else { format!("{name}.nc") }
}

/// Indented lines. What is missing comes alone, since most other errors then follow from it.
fn explain(said: &str, application: &Application) -> String {
    let prefix = |place: Option<Place>| place.map(|place| format!("{place}: ")).unwrap_or_default();
    let errors: Vec<_> = said.lines().filter_map(place_and_error).map(|(at, error)| (prefix(at), error)).collect();
    let mut causes: Vec<String> = Vec::new();
    let mut named = Vec::new();
    for (place, (kind, name)) in errors.iter().filter_map(|(place, error)| Some((place, missing(error)?))) {
        if !named.contains(&name) {
            named.push(name);
            causes
                .push(format!("{place}it needs the {kind} {name}, which {}", where_it_is_not(kind, name, application)));
        }
    }
    if causes.is_empty() {
        causes.extend(errors.iter().map(|(place, error)| format!("{place}{}", reworded(error))));
        causes.dedup();
    }
    if causes.is_empty() {
        causes.extend(said.lines().map(str::to_owned));
    }
    if causes.len() > MAX_CAUSES {
        let more = causes.split_off(MAX_CAUSES).len();
        causes.push(format!("and {more} more; --verbose shows all that the compiler said"));
    }
    if !named.is_empty() && !application.absent.is_empty() {
        let is_tinyos = application.absent.iter().any(|folder| folder.starts_with("%T"));
        let cure = if is_tinyos { "; for %T, set TOSDIR to the tos folder of a TinyOS tree" } else { "" };
        causes.push(format!("its Makefile names folders that are not there: {}{cure}", application.absent.join(", ")));
    }
    causes.iter().map(|cause| format!("  {}", printable(cause))).collect::<Vec<_>>().join("\n")
}

/// Compilers quote the user's sources.
pub fn printable(line: &str) -> String {
    Escaped::sentence(line).cut(400).to_string()
}

/// Of `FILE:LINE[:COLUMN]: [error: ]TEXT`, and of what the linker says.
fn place_and_error(line: &str) -> Option<(Option<Place>, &str)> {
    if let Some(start) = line.find("undefined reference to").or_else(|| line.find("undefined hidden symbol")) {
        return Some((None, &line[start..]));
    }
    let (place, text) = line.split_once(": ")?;
    let place = Place::parse(place)?;
    let is_aside =
        ["warning", "note", "(Each undeclared", "for each function"].iter().any(|word| text.starts_with(word));
    (!is_aside).then(|| (Some(place), text.trim_start_matches("error: ")))
}

fn missing(error: &str) -> Option<(&str, &str)> {
    if let Some(header) = error.strip_suffix(": No such file or directory") {
        return Some(("header", header));
    }
    if error.starts_with("undefined ") {
        return Some((C_SYMBOL, error.split(['`', '\'']).nth(1)?));
    }
    error.strip_suffix(" not found")?.split_once(' ').filter(|(kind, _)| ["component", "interface"].contains(kind))
}

fn where_it_is_not(kind: &str, name: &str, application: &Application) -> String {
    let file = file_name(kind, name);
    let alike: Vec<_> =
        application.searched().flat_map(|folder| filename::alike(folder, &file)).filter(|it| it.is_file()).collect();
    if kind == C_SYMBOL {
        return "is in none of its sources; a C file counts only if a component includes it".to_owned();
    } else if !alike.is_empty() {
        let names: Vec<_> = alike.iter().map(|path| Place::shown(path)).collect();
        return format!("differs only in case from {}; spell it as its file is spelt", names.join(" and "));
    }
    let near = ["C", "P"].iter().map(|end| format!("{name}{end}")).find(|longer| sources::has(longer));
    match (lacks::of_tinyos(&file, &application.libraries), near) {
        (Some(lack), _) => lack,
        (_, Some(near)) => format!("is in none of its folders; mdwarf's platform has {near}"),
        _ => "is in none of its folders, nor in mdwarf's platform; -I adds a folder".to_owned(),
    }
}

/// Those of nesC's errors that hide their cause. It says "cannot find" of an interface that a component does not have.
fn reworded(error: &str) -> String {
    if ["stray %<\\2", "stray %<\\3"].iter().any(|start| error.starts_with(start)) {
        return "it has a character that is not ASCII, such as a curly quote or a no-break space".to_owned();
    } else if error == "syntax error before `nx_float'" {
        return "it needs the type nx_float, which is part of TinyOS, and this platform lacks it, as TOSSIM does"
            .to_owned();
    }
    let name = error.strip_prefix("cannot find `").and_then(|rest| rest.strip_suffix('\''));
    name.map_or_else(|| error.to_owned(), |name| format!("it wires to {name}, which that component does not have"))
}
