//! Command lines typed as for TinyOS's own tools. Java's flags are taken, and the C tools' order is answered.

use std::ffi::OsString;
use std::net::IpAddr;

use clap::error::ErrorKind;
use mdwarf::link::Source;
use mdwarf::text::Escaped;

/// Java's flags, and ours. There is no window to turn off.
const JAVA_FLAGS: [(&str, Option<&str>); 6] = [
    ("-comm", Some("--comm")),
    ("-port", Some("--port")),
    ("-quiet", Some("--quiet")),
    ("-no-output", Some("--quiet")),
    ("-debug", Some("--verbose")),
    ("-no-gui", None),
];

/// The program's arguments, with Java's flags spelled our way. Exits as clap does if they are in the C tools' order.
pub fn arguments(given: Vec<OsString>) -> Vec<OsString> {
    // What follows is a script's own.
    if given.iter().skip(1).find(|word| !word.as_encoded_bytes().starts_with(b"-")).is_some_and(|word| word == "tossim")
    {
        return given;
    }
    let arguments = respell(given.into_iter());
    let words: Option<Vec<&str>> = arguments.iter().skip(1).map(|word| word.to_str()).collect();
    if let Some(line) = words.and_then(|words| from_c_order(&words)) {
        let message = format!("that is the argument order of TinyOS's C tools; here it is:\n\n  mdwarf {line}\n");
        clap::Error::raw(ErrorKind::InvalidValue, message).exit();
    }
    arguments
}

fn respell(mut given: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut arguments: Vec<OsString> = Vec::new();
    while let Some(word) = given.next() {
        match JAVA_FLAGS.iter().find(|(java, _)| word == *java) {
            Some((_, ours)) => {
                let is_repeat = |ours: &&str| *ours == "--quiet" && arguments.iter().any(|word| word == ours);
                arguments.extend(ours.filter(|ours| !is_repeat(ours)).map(OsString::from));
            }
            None if word == "--" => arguments.extend([word].into_iter().chain(&mut given)),
            None => arguments.push(word),
        }
    }
    arguments
}

/// Our command line for what `sf`, `seriallisten`, `sflisten`, `serialsend` or `sfsend` would do with `words`.
fn from_c_order(words: &[&str]) -> Option<String> {
    let (before, words) = words.split_at(words.iter().position(|word| !word.starts_with('-'))?);
    let (operands, after) = words.split_at(words.iter().position(|word| word.starts_with('-')).unwrap_or(words.len()));
    let ours = match *operands {
        ["listen", place, number] => format!("listen {}", source(place, number)?),
        ["forward", port, device, rate] if port.parse::<u16>().is_ok() => {
            format!("forward {} --port {port}", source(device, rate)?)
        }
        ["send", place, number, ref bytes @ ..] => {
            let bytes: Option<Vec<String>> = bytes.iter().map(|word| Some(format!("{:02X}", c_byte(word)?))).collect();
            format!("send --comm {} {}", source(place, number)?, bytes.map_or("HEX...".into(), |bytes| bytes.join(" ")))
        }
        _ => return None,
    };
    Some(Escaped::exact(&[before, &[ours.trim_end()], after].concat().join(" ")).to_string())
}

/// The source for DEVICE RATE or HOST PORT. Words that could be bytes in hex are neither.
fn source(place: &str, number: &str) -> Option<String> {
    let is_port_name =
        |prefix| place.to_ascii_lowercase().strip_prefix(prefix).is_some_and(|n| n.parse::<u8>().is_ok());
    let is_host_name = place.starts_with(|first: char| first.is_ascii_alphabetic())
        && place.chars().all(|c| c.is_ascii_alphanumeric() || ".-".contains(c))
        && !place.chars().all(|c| c.is_ascii_hexdigit());
    if Source::is_meant_by(place) {
        None
    } else if place.contains(['/', '\\']) || is_port_name("com") || is_port_name("usb") {
        Source::parse_rate(number).ok().map(|_| format!("serial@{place}:{number}"))
    } else if is_host_name || place.parse::<IpAddr>().is_ok() {
        let port = number.parse().ok().filter(|&port| port > 255)?;
        Some(Source::Forwarder { host: place.into(), port }.to_string())
    } else {
        None
    }
}

/// The C tools read a byte as a C literal, so `10` is ten and `010` is eight.
fn c_byte(word: &str) -> Option<u8> {
    match word.strip_prefix("0x").or_else(|| word.strip_prefix("0X")) {
        Some(digits) => u8::from_str_radix(digits, 16).ok(),
        None => u8::from_str_radix(word, if word.starts_with('0') { 8 } else { 10 }).ok(),
    }
}
