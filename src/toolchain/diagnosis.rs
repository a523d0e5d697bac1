//! A compiler's page of output, as the few lines that matter.

use std::path::PathBuf;

use super::{Application, Error, Place, sources};

const MAX_CAUSES: usize = 8;

/// Parts of names, and the library under TinyOS's `tos` that has such components.
const LIBRARIES: &[(&[&str], &str)] = &[
    (&["Collection", "Ctp", "RootControl"], "lib/net, lib/net/ctp and lib/net/4bitle"),
    (&["Disseminat", "Trickle"], "lib/net and lib/net/drip"),
];
/// Parts of names, and what the platform lacks that they stand for.
const LACKS: &[(&[&str], &str)] = &[
    (&["Storage", "LogRead", "LogWrite", "BlockRead", "BlockWrite", "Mount", "Flash", "Deluge"], "flash storage"),
    (&["LowPowerListening", "Lpl"], "low-power listening"),
    (&["PacketLink"], "link-layer retries; use SlottedSenderC or PacketAcknowledgements"),
    (&["TimeSync", "TimeStamp", "GlobalTime"], "packet time stamps"),
    (&["IPStack", "Udp", "UDP", "Rpl", "RPL", "lib6lowpan", "Ieee154"], "raw 802.15.4 or IPv6"),
    (&["RF230", "RF212", "RFA1", "CC1000", "CC2420", "Tda5250", "PacketField"], "model of a radio chip"),
    (&["Msp430", "Atm128", "Hpl", "GeneralIO", "Gpio", "Button", "Uart", "I2C", "Spi", "Adc", "avr/"], "pins or buses"),
    (&["BusyWait", "CounterMi", "Counter32", "Virtualize", "Transform", "Alarm", "HilTimer"], "such part of a timer"),
    (&["Crc", "crc.h", "BigQueue", "LruCache", "LruInt"], "CRCs, big queues or caches"),
    (&["Arbiter", "Resource"], "arbiters"),
];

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
            causes.push(format!("{place}it needs the {kind} {name}, which {}", where_it_is_not(name)));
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
    line.chars().take(400).map(|c| if c.is_control() { ' ' } else { c }).collect()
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
        return Some(("C function or variable", error.split(['`', '\'']).nth(1)?));
    }
    error.strip_suffix(" not found")?.split_once(' ').filter(|(kind, _)| ["component", "interface"].contains(kind))
}

fn where_it_is_not(name: &str) -> String {
    let lookup = |table: &[(&[&str], &'static str)]| {
        table.iter().find(|(parts, _)| parts.iter().any(|part| name.contains(part))).map(|&(_, found)| found)
    };
    let near = ["C", "P"].iter().map(|end| format!("{name}{end}")).find(|longer| sources::has(longer));
    match (lookup(LIBRARIES), lookup(LACKS), near) {
        (Some(folders), ..) => format!("is in TinyOS's {folders}: name those folders with -I"),
        (_, Some(lack), _) => format!("mdwarf's platform lacks: it has no {lack}"),
        (.., Some(near)) => format!("is in none of its folders; mdwarf's platform has {near}"),
        _ => "is in none of its folders, nor in mdwarf's platform; -I adds a folder".to_owned(),
    }
}

/// nesC says "cannot find" of an interface that a component does not have.
fn reworded(error: &str) -> String {
    let name = error.strip_prefix("cannot find `").and_then(|rest| rest.strip_suffix('\''));
    name.map_or_else(|| error.to_owned(), |name| format!("it wires to {name}, which that component does not have"))
}
