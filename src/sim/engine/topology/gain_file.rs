//! TOSSIM gain files: `gain SRC DST DB` on each line, with or without the keyword, and perhaps under the number of
//! nodes.

use std::collections::HashSet;
use std::io::Read;
use std::ops::RangeInclusive;
use std::path::Path;

use super::{MAX_LINKS, MAX_NODES, Topology, TopologyError};
use crate::sim::engine::input::{self, InputError, number};
use crate::text::Escaped;

/// Generated files give very close nodes a gain a little over 0.
const GAIN_RANGE_DB: RangeInclusive<f64> = -300.0..=30.0;
const COORDINATES: &str = "this looks like `id x y` coordinates, not gains, which are negative. \
                           If the lines are links after all, start each with `gain`";
const POSITIVE: &str = "the gain is above 0 dB. If that is meant, start the line with `gain`";

/// The lines without a keyword, which could be `id x y` as well.
#[derive(Default)]
struct BareRows {
    pairs: Vec<(u16, u16)>,
    first_zero: Option<usize>,
    first_positive: Option<usize>,
}

impl BareRows {
    fn add(&mut self, from: u16, to: u16, db: f64, line: usize) {
        self.pairs.push((from, to));
        if db == 0.0 {
            self.first_zero.get_or_insert(line);
        } else if db > 0.0 {
            self.first_positive.get_or_insert(line);
        }
    }

    /// The line and the cause, if they cannot be taken for links.
    fn fault(&self) -> Option<(usize, &'static str)> {
        let first = self.first_zero.into_iter().chain(self.first_positive).min()?;
        // A node has one place, but any number of links, and links mostly go both ways.
        let senders: HashSet<_> = self.pairs.iter().map(|&(from, _)| from).collect();
        let pairs: HashSet<_> = self.pairs.iter().copied().collect();
        let are_links =
            senders.len() < pairs.len() || pairs.iter().all(|&(from, to)| from != to && pairs.contains(&(to, from)));
        if are_links { self.first_positive.map(|line| (line, POSITIVE)) } else { Some((first, COORDINATES)) }
    }
}

impl Topology {
    /// Reads the gain file at `path`.
    pub fn from_file(path: &Path) -> Result<Self, InputError> {
        input::read_file(path, Self::from_gains)
    }

    /// Reads a gain file from `reader`. Errors call it `name`.
    pub fn from_gains(reader: impl Read, name: &str) -> Result<Self, InputError> {
        let (mut links, mut bare, mut count, mut is_first) = (Vec::new(), BareRows::default(), None, true);
        let last_line = input::for_each_row(reader, name, looks_like_data, |row, line| {
            match (std::mem::take(&mut is_first), row.parse::<usize>()) {
                (true, Ok(nodes)) => count = Some(nodes),
                _ => links.extend(parse_row(row, line, &mut bare)?),
            }
            if links.len() > MAX_LINKS { Err(TopologyError::TooManyLinks.to_string()) } else { Ok(()) }
        })?;
        if let Some((line, cause)) = bare.fault() {
            return Err(InputError::new(name, Some(line), cause));
        } else if links.is_empty() {
            let cause = "there are no links; each is a line such as `gain 0 1 -60`";
            return Err(InputError::new(name, Some(last_line.max(1)), cause));
        }
        let given = links.len();
        let topology = Self::new([], links).map_err(|error| InputError::new(name, None, error))?;
        if let unused @ 1.. = given - topology.link_count() {
            tracing::warn!("{name}: {unused} links lead back to their sender, or give way to a later line");
        }
        if let Some(count) = count.filter(|&count| count != topology.ids().len()) {
            tracing::warn!(
                "{name}: it starts with a count of {count} nodes, but its links name {}",
                topology.ids().len()
            );
        }
        Ok(topology)
    }
}

/// Commas separate the fields only where nothing else does; otherwise they are decimal.
fn fields(row: &str) -> Vec<&str> {
    let split = |separates: fn(char) -> bool| -> Vec<&str> {
        row.split(separates).map(|field| field.trim_end_matches(',')).filter(|field| !field.is_empty()).collect()
    };
    let fields = split(|c| c.is_whitespace() || c == ';' || c == '|');
    if fields.len() >= 3 { fields } else { split(|c| c.is_whitespace() || c == ',') }
}

/// A damaged first link must not pass for a title, nor may column heads that put the receiver first.
fn looks_like_data(row: &str) -> bool {
    let fields = fields(row);
    let is_number = |field: &&str| number(field).is_some() || id(field).is_ok();
    let numbers = fields.iter().filter(|field| is_number(field)).count();
    let starts_with =
        |words: &[&str]| words.iter().any(|word| fields.first().is_some_and(|first| first.eq_ignore_ascii_case(word)));
    fields.first().is_some_and(is_number)
        || (starts_with(&["gain"]) && fields.get(1).is_some_and(is_number))
        || (numbers >= 2 && numbers + 2 >= fields.len())
        || starts_with(&["dst", "dest", "destination", "to", "receiver"])
}

fn parse_row(row: &str, line: usize, bare: &mut BareRows) -> Result<Option<(u16, u16, f32)>, String> {
    match fields(row)[..] {
        // These fed a noise model that TOSSIM no longer has.
        [keyword, _, _, _] if keyword.eq_ignore_ascii_case("noise") => Ok(None),
        [keyword, from, to, db] if keyword.eq_ignore_ascii_case("gain") => Ok(Some((id(from)?, id(to)?, gain(db)?))),
        [from, to, db] if id(from).is_ok() => {
            let y = number(db);
            let is_x = |x: f64| x < 0.0 || x.fract() != 0.0 || (id(to).is_err() && y.is_some_and(|y| y >= 0.0));
            if number(to).is_some_and(is_x) {
                return Err(COORDINATES.to_owned());
            }
            let (from, to) = (id(from)?, id(to)?);
            y.inspect(|&db| bare.add(from, to, db, line));
            // A positive one is refused at the end, when the other lines have shown what to call it.
            Ok(Some((from, to, if y.is_some_and(|y| y > 0.0) { 0.0 } else { gain(db)? })))
        }
        [from, _, _] if number(from).is_some() => id(from).map(|_| None),
        _ => {
            Err(format!("expected `gain SRC DST DB` or `noise NODE FLOOR SPREAD`, and found {}", Escaped::quoted(row)))
        }
    }
}

fn id(field: &str) -> Result<u16, String> {
    let hex = field.strip_prefix("0x").or_else(|| field.strip_prefix("0X"));
    let value = hex.map_or_else(|| number(field), |digits| u16::from_str_radix(digits, 16).ok().map(f64::from));
    let whole = value.filter(|value| value.fract() == 0.0 && (0.0..MAX_NODES as f64).contains(value));
    whole
        .map(|id| id as u16)
        .ok_or_else(|| format!("{} is not a node id from 0 to {}", Escaped::quoted(field), MAX_NODES - 1))
}

fn gain(field: &str) -> Result<f32, String> {
    let (low, high) = GAIN_RANGE_DB.into_inner();
    match number(field) {
        Some(db) if GAIN_RANGE_DB.contains(&db) => Ok(db as f32),
        Some(_) => Err(format!("{} is out of range: a gain is from {low} to {high} dB", Escaped::quoted(field))),
        None => Err(format!("{} is not a gain in dB", Escaped::quoted(field))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Topology, String> {
        Topology::from_gains(text.as_bytes(), "net.txt").map_err(|error| error.to_string())
    }

    #[test]
    fn every_spelling_gives_the_same_network() {
        let expected = Topology::new([], [(1, 2, -60.5), (2, 1, -70.0), (2, 10, -80.0)]).unwrap();
        assert_eq!((expected.ids(), expected.links_from(2)), (&[1, 2, 10][..], &[][..]));
        for text in [
            "gain\t1\t2\t-60.50\ngain\t2\t1\t-70.00\ngain\t2\t10\t-80.00\nnoise\t1\t-105.0\t4.00\n",
            "# a chain\r\n\r\nnoise 1 -105 5\r\nGAIN  1 \t2 -60.5 # strong\r\n% one way\r\nGain 2 10 -80\r\ngain 2 1 -70",
            "Project 1\n3\r\n1 2 -60.5\n2 1 -70\n2 10 -80\n",
            "1 2 -60.5\n\n2 1 -70\n2 0x0A -80\n",
            "Gain survey of 2024\nsrc,dst,dB\n1,2,-60.5\n2, 1, -70,\n,,\n\"2\",\"10\",\"-80\"\n",
            "gain;1;2;-60,5\ngain 2 1 -70,0\ngain,2,10,-80\n",
            "gain 1 2 -99\ngain 1 1 0\ngain 1 2 -60.5\ngain 2 1 -70\ngain 2 10 -80\n",
        ] {
            assert_eq!(read(text).as_ref(), Ok(&expected), "{text:?}");
        }
    }

    #[test]
    fn errors_name_the_file_the_line_and_the_cause() {
        for (text, expected) in [
            ("% id x y\n\n0\t0\t0\n1\t0\t5\n", "net.txt:3: this looks like `id x y` coordinates"),
            ("0 0 0\n1 5 0\n2 10 0\n", "net.txt:1: this looks like `id x y` coordinates"),
            ("0 1 0\n1 0 0.9\n1 2 50\n", "net.txt:2: the gain is above 0 dB"),
            ("3\n4\n1 2 -60\n", "net.txt:2: expected `gain SRC DST DB`"),
            ("0 2.5 -3\n", "net.txt:1: this looks like `id x y` coordinates"),
            ("gain 0 1 -60\ngain 1 0 60\n", "net.txt:2: \"60\" is out of range"),
            ("gain 0 65535 -60\n", "net.txt:1: \"65535\" is not a node id"),
            ("70000 1 -60\n", "net.txt:1: \"70000\" is not a node id"),
            ("gain O 1 -60\n", "net.txt:1: \"O\" is not a node id"),
            ("gain 0 1 nan\n", "net.txt:1: \"nan\" is not a gain"),
            ("gain 0 #REF! -60\ngain 1 0 -60\n", "net.txt:1: expected `gain SRC DST DB`"),
            ("dst,src,gain\n1,0,-60\n", "net.txt:1: expected `gain SRC DST DB`"),
            ("gian 0 1 -60\n", "net.txt:1: expected `gain SRC DST DB`"),
            ("gain 0 1 -60\ngain 1 0\n", "net.txt:2: expected `gain SRC DST DB`"),
            ("# nothing\nnoise 0 -105 5\n", "net.txt:2: there are no links"),
        ] {
            let error = read(text).unwrap_err();
            assert!(error.starts_with(expected), "{error}");
        }
    }
}
