//! A message as a person writes it: `10s 0->3 ping_msg origin=2 ttl=5`.

use super::{Injection, Layouts, Port, seconds};
use crate::message::hex;
use crate::text::Escaped;
use crate::wire::am::{BROADCAST, Message};

const FORM: &str = "expected TIME FROM->TO MESSAGE, as in `10s 0->3 ping_msg ttl=5` or `2s serial->1 0x93 00FF`";

pub fn parse(line: &str, Layouts { schema, decoder }: &Layouts, group: u8) -> Result<Injection, String> {
    let (before, after) = line.split_once("->").ok_or(FORM)?;
    let [time, from] = split(before)[..] else { return Err(FORM.into()) };
    let [to, kind, ref rest @ ..] = split(after)[..] else { return Err(FORM.into()) };

    let time = match time.parse() {
        Ok(number) => seconds(number)?,
        Err(_) => humantime::parse_duration(time)
            .map_err(|_| format!("{} is not a time such as 10s", Escaped::quoted(time)))?,
    };
    let address = |word: &str, other: &str| {
        let id = schema.number(word).and_then(|number| u16::try_from(number).ok());
        id.ok_or_else(|| format!("{} is neither a node's id nor `{other}`", Escaped::quoted(word)))
    };
    let port = if from.eq_ignore_ascii_case("serial") { Port::Serial } else { Port::Radio };
    let src = if port == Port::Serial { 0 } else { address(from, "serial")? };
    let dest = if to.eq_ignore_ascii_case("all") { BROADCAST } else { address(to, "all")? };

    let am_type =
        schema.number(kind).map(|number| u8::try_from(number).map_err(|_| format!("{number} is not an AM type")));
    let am_type = am_type.transpose()?;
    let is_by_name = |word: &&str| word.contains('=') || schema.find(word).is_some();
    let (am_type, payload) = match am_type {
        Some(am_type) if !rest.iter().any(is_by_name) => {
            let bytes = rest
                .iter()
                .map(|word| hex(word).ok_or(format!("{} is neither hex bytes nor a struct", Escaped::quoted(word))));
            (am_type, bytes.collect::<Result<Vec<_>, _>>()?.concat())
        }
        Some(_) => decoder.compose(schema, am_type, rest).map_err(|error| error.to_string())?,
        None => decoder.compose(schema, None, &[&[kind], rest].concat()).map_err(|error| match error {
            crate::message::ComposeError::WhichType { name } => {
                format!("{name} has no single AM type; write one before it")
            }
            error => error.to_string(),
        })?,
    };
    Ok(Injection { port, ..Injection::new(time, Message { dest, src, group, am_type, payload: &payload }) })
}

/// The words before any comment. Quoted text stays within its word, quotes and all.
fn split(text: &str) -> Vec<&str> {
    let mut is_quoted = false;
    let words = text.split(|c: char| {
        is_quoted ^= c == '"';
        c.is_whitespace() && !is_quoted
    });
    words.filter(|word| !word.is_empty()).take_while(|word| !word.starts_with('#')).collect()
}
