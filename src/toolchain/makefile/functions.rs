//! Make's functions on text.

use std::collections::BTreeSet;

/// Each function of make's, and the most arguments that it takes.
const ARITIES: &[(&str, usize)] = &[
    ("abspath basename dir error eval firstword flavor guile info lastword notdir origin realpath shell sort", 1),
    ("strip suffix value warning wildcard words", 1),
    ("addprefix addsuffix file filter filter-out findstring join word", 2),
    ("foreach if let patsubst subst wordlist", 3),
    ("and call intcmp or", usize::MAX),
];

/// `None` if make has no such function.
pub fn arity(function: &str) -> Option<usize> {
    ARITIES.iter().find(|(names, _)| names.split(' ').any(|name| name == function)).map(|&(_, most)| most)
}

/// `None` for another function, or for arguments that it does not take.
pub fn apply(function: &str, arguments: &[String]) -> Option<String> {
    let (text, others) = arguments.split_last()?;
    let others: Vec<&str> = others.iter().map(String::as_str).collect();
    let words = || text.split_ascii_whitespace();
    let each = |change: &dyn Fn(&str) -> Option<String>| join(words().filter_map(change));
    let name_start = |word: &str| word.rfind('/').map_or(0, |slash| slash + 1);
    let suffix_start = |word: &str| word.rfind('.').filter(|&dot| dot >= name_start(word));
    let number = |text: &str| text.trim_ascii().parse::<usize>().ok();
    Some(match (function, &others[..]) {
        ("patsubst" | "filter" | "filter-out", _) if others.iter().any(|pattern| pattern.contains("\\%")) => {
            return None;
        }
        ("subst", ["", to]) => format!("{text}{to}"),
        ("subst", [from, to]) => text.replace(from, to),
        ("patsubst", [from, to]) if from.contains('%') => each(&|word| match stem(from, word) {
            Some(stem) => Some(to.replacen('%', stem, 1)).filter(|_| !to.is_empty()),
            None => Some(word.into()),
        }),
        ("patsubst", [from, to]) if !from.is_empty() && !from.contains(is_blank) => {
            let replace = |word: &str| match word.strip_prefix(from).filter(|blank| blank.trim_ascii().is_empty()) {
                Some(blank) => format!("{to}{blank}"),
                None => word.to_owned(),
            };
            text.split_inclusive(is_blank).map(replace).collect()
        }
        ("addprefix", [prefix]) => each(&|word| Some(format!("{prefix}{word}"))),
        ("addsuffix", [suffix]) => each(&|word| Some(format!("{word}{suffix}"))),
        ("filter" | "filter-out", [patterns]) => each(&|word| {
            let matches = patterns.split_ascii_whitespace().any(|pattern| stem(pattern, word).is_some());
            (matches == (function == "filter")).then(|| word.into())
        }),
        ("findstring", [part]) => if text.contains(part) { part } else { "" }.to_owned(),
        ("join", [first]) => {
            let (mut left, mut right) = (first.split_ascii_whitespace(), words());
            let pair = || Some([left.next(), right.next()].map(Option::unwrap_or_default).concat());
            join(std::iter::from_fn(pair).take_while(|both| !both.is_empty()))
        }
        ("word", [place]) => words().nth(number(place)?.checked_sub(1)?).unwrap_or_default().into(),
        ("wordlist", [first, last]) => {
            // The blanks between them stay as they are.
            let end_of = |count| (0..count).fold(0, |at: usize, _| end_of_word(text, at));
            let (before, last) = (number(first)?.checked_sub(1)?, number(last)?.min(words().count()));
            text[end_of(before.min(last))..end_of(last)].trim_ascii().into()
        }
        ("words", []) => words().count().to_string(),
        ("firstword", []) => words().next().unwrap_or_default().into(),
        ("lastword", []) => words().next_back().unwrap_or_default().into(),
        ("sort", []) => join(words().collect::<BTreeSet<_>>()),
        ("strip", []) => join(words()),
        ("dir", []) => each(&|word| Some(if word.contains('/') { &word[..name_start(word)] } else { "./" }.into())),
        ("notdir", []) => each(&|word| Some(word[name_start(word)..].into())),
        ("basename", []) => each(&|word| Some(word[..suffix_start(word).unwrap_or(word.len())].into())),
        ("suffix", []) => each(&|word| Some(word[suffix_start(word)?..].into())),
        _ => return None,
    })
}

/// What the `%` of `pattern` stands for in `word`, if that matches.
pub fn stem<'a>(pattern: &str, word: &'a str) -> Option<&'a str> {
    match pattern.split_once('%') {
        Some((start, end)) => word.strip_prefix(start)?.strip_suffix(end),
        None => (pattern == word).then_some(""),
    }
}

pub fn join<T: std::borrow::Borrow<str>>(words: impl IntoIterator<Item = T>) -> String {
    words.into_iter().collect::<Vec<_>>().join(" ")
}

fn is_blank(c: char) -> bool {
    c.is_ascii_whitespace()
}

/// Of the first word from `at` on.
fn end_of_word(text: &str, at: usize) -> usize {
    let word = text[at..].trim_ascii_start();
    text.len() - word.len() + word.find(is_blank).unwrap_or(word.len())
}
