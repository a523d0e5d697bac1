//! The shapes of a Makefile's lines and references, as GNU make 4.3 reads them.

use std::io::Read;

use crate::text::Lines;

const MAX_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Operator {
    #[default]
    Recursive,
    Simple,
    Append,
    IfUnset,
    Shell,
    Undefine,
}

const OPERATORS: &[(&str, Operator)] = &[
    ("=", Operator::Recursive),
    (":=", Operator::Simple),
    ("::=", Operator::Simple),
    ("+=", Operator::Append),
    ("?=", Operator::IfUnset),
    ("!=", Operator::Shell),
];

#[derive(Clone, Copy, Default)]
pub struct Assignment<'a> {
    pub name: &'a str,
    pub operator: Operator,
    pub value: &'a str,
    pub overrides: bool,
    pub is_private: bool,
    /// It is a `define`, whose value is on the next lines.
    pub is_block: bool,
}

impl<'a> Assignment<'a> {
    pub fn parse(mut statement: &'a str) -> Option<Self> {
        let mut words = Self::default();
        loop {
            if let Some(plain) = words.with_operator(statement) {
                return Some(plain);
            }
            let (word, rest) = first_word(statement);
            match word {
                "export" => {}
                "override" => words.overrides = true,
                "private" => words.is_private = true,
                "undefine" => return Some(Self { name: rest, operator: Operator::Undefine, ..words }),
                "define" => {
                    return Some(Self {
                        is_block: true,
                        ..words.with_operator(rest).unwrap_or(Self { name: rest, ..words })
                    });
                }
                _ => return None,
            }
            statement = rest;
        }
    }

    fn with_operator(self, statement: &'a str) -> Option<Self> {
        let statement = statement.trim_ascii_start();
        let operator_at = |text: &str| OPERATORS.iter().find(|(sign, _)| text.starts_with(sign));
        let end = find_outside_references(statement, |rest| {
            rest.starts_with([' ', '\t', ':']) || operator_at(rest).is_some()
        })?;
        let rest = statement[end..].trim_ascii_start();
        let &(sign, operator) = operator_at(rest)?;
        Some(Self { name: &statement[..end], operator, value: rest[sign.len()..].trim_ascii_start(), ..self })
    }
}

/// Lines with their continuations, and the number at which each starts.
pub fn logical_lines(text: impl Read) -> Result<Vec<(usize, String)>, (usize, String)> {
    let mut lines = Lines::new(text).map_err(|error| (1, error.to_string()))?;
    let (mut logical, mut continues, mut size) = (Vec::<(usize, String)>::new(), false, 0);
    loop {
        let number = lines.number() + 1;
        let Some(line) = lines.next_line().map_err(|error| (number, error.to_string()))? else { return Ok(logical) };
        size += line.len() + 1;
        if size > MAX_BYTES {
            return Err((number, format!("a Makefile has at most {} MiB", MAX_BYTES >> 20)));
        }
        let line = line.trim_end_matches('\u{1A}');
        let (text, is_continued) = Some(without_escapes(line)).filter(|&(_, is_odd)| is_odd).unwrap_or((line, false));
        match logical.last_mut().filter(|_| continues) {
            Some((_, earlier)) => {
                // The tab that starts a command stays.
                earlier.truncate(earlier.trim_ascii_end().len().max(usize::from(earlier.starts_with('\t'))));
                *earlier += &format!(" {}", text.trim_ascii_start());
            }
            None => logical.push((number, text.to_owned())),
        }
        continues = is_continued;
    }
}

/// With half the backslashes at its end, and whether they escape what follows.
fn without_escapes(text: &str) -> (&str, bool) {
    let backslashes = text.len() - text.trim_end_matches('\\').len();
    (&text[..text.len() - backslashes.div_ceil(2)], backslashes % 2 == 1)
}

/// Blanks before the comment stay, and are part of a value.
pub fn without_comment(mut line: &str) -> String {
    let mut statement = String::new();
    while let Some(at) = find_outside_references(line, |rest| rest.starts_with('#')) {
        let (before, is_escaped) = without_escapes(&line[..at]);
        statement += before;
        if !is_escaped {
            return statement;
        }
        statement.push('#');
        line = &line[at + 1..];
    }
    statement + line
}

/// The first place outside any `$(...)` from which on the text `is_wanted`.
pub fn find_outside_references(text: &str, is_wanted: impl Fn(&str) -> bool) -> Option<usize> {
    let mut at = 0;
    while let Some(next) = text[at..].chars().next() {
        if is_wanted(&text[at..]) {
            return Some(at);
        }
        at += next.len_utf8();
        if next == '$' {
            at += split_reference(&text[at..]).map_or(text.len() - at, |(_, after)| text.len() - at - after.len());
        }
    }
    None
}

/// Parts what follows a `$` into the reference, without its brackets, and the rest. `None` if it is not closed.
pub fn split_reference(text: &str) -> Option<(&str, &str)> {
    let Some(brackets) = brackets(text) else {
        return Some(text.split_at(text.chars().next().map_or(0, char::len_utf8)));
    };
    let end = find_unnested(&text[1..], brackets, brackets.1)?;
    Some((&text[1..=end], &text[end + 2..]))
}

/// The pair that `text` starts with.
pub fn brackets(text: &str) -> Option<(char, char)> {
    [('(', ')'), ('{', '}')].into_iter().find(|&(open, _)| text.starts_with(open))
}

fn find_unnested(text: &str, (open, close): (char, char), wanted: char) -> Option<usize> {
    let mut depth = 0;
    text.find(|c| {
        let is_found = c == wanted && depth <= 0;
        depth += i32::from(c == open) - i32::from(c == close);
        is_found
    })
}

/// At most `most` of them: the last keeps any further commas.
pub fn split_arguments(mut text: &str, brackets: (char, char), most: usize) -> Vec<&str> {
    let mut arguments = Vec::new();
    while arguments.len() + 1 < most
        && let Some(comma) = find_unnested(text, brackets, ',')
    {
        arguments.push(&text[..comma]);
        text = &text[comma + 1..];
    }
    arguments.push(text);
    arguments
}

/// Of `(A,B)`, where only the blanks at the comma are dropped, or of `"A" 'B'`.
pub fn comparands(text: &str) -> Option<[&str; 2]> {
    fn quoted(text: &str) -> Option<(&str, &str)> {
        let quote = text.chars().next().filter(|c| "\"'".contains(*c))?;
        text[1..].split_once(quote)
    }
    if text.starts_with('(') {
        let [left, right] = split_arguments(split_reference(text)?.0, ('(', ')'), 2).try_into().ok()?;
        return Some([left.trim_ascii_end(), right.trim_ascii_start()]);
    }
    let (left, rest) = quoted(text)?;
    Some([left, quoted(rest.trim_ascii_start())?.0])
}

pub fn first_word(statement: &str) -> (&str, &str) {
    let statement = statement.trim_ascii_start();
    let (word, rest) = statement.split_at(statement.find([' ', '\t', '(']).unwrap_or(statement.len()));
    (word, rest.trim_ascii_start())
}

/// What expands to `text`.
pub fn literal(text: &str) -> String {
    text.replace('$', "$$")
}
