//! Text to C's preprocessing tokens.

use std::io::Read;
use std::rc::Rc;

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_till, take_until, take_while, take_while1};
use nom::character::complete::{anychar, char, none_of, one_of, satisfy};
use nom::combinator::{opt, recognize, verify};
use nom::multi::many0_count;
use nom::{IResult, Parser};

use super::fault::{Location, Result};
use crate::schema::limits::{MAX_NAME, MAX_TOKENS};
use crate::text::Lines;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Number,
    /// A string or a character.
    Quoted,
    Symbol,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub text: Rc<str>,
    pub at: Location,
    pub after_space: bool,
    /// It names a macro, but came out of that macro, and so is never expanded.
    pub is_spent: bool,
}

impl Token {
    pub fn new(kind: Kind, text: &str, at: Location) -> Self {
        Self { kind, text: text.into(), at, after_space: false, is_spent: false }
    }

    pub fn is(&self, text: &str) -> bool {
        *self.text == *text
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.contains(&&*self.text)
    }
}

/// The tokens' text, with a space wherever the source had any.
pub fn spell(tokens: &[Token]) -> String {
    let spaced = tokens.iter().flat_map(|token| [if token.after_space { " " } else { "" }, &token.text]);
    spaced.collect::<String>().trim_start().into()
}

/// How many more tokens may be made.
pub struct Budget(pub usize);

impl Budget {
    pub fn spend(&mut self, token: &Token) -> Result<()> {
        let left = self.0.checked_sub(1 + token.text.len() / 32);
        self.0 = left.unwrap_or(0);
        left.map(drop).ok_or_else(|| {
            token
                .at
                .fault(format!("the headers and their macros expand to over {MAX_TOKENS} tokens, which is the limit"))
        })
    }
}

/// Yields a file's tokens a line at a time.
pub struct Lexer {
    /// The file, with lines that end in a backslash joined to the next.
    text: String,
    /// Where each of the file's lines starts in `text`.
    line_starts: Vec<usize>,
    position: usize,
    file: u32,
}

impl Lexer {
    pub fn new(source: impl Read, file: u32) -> Result<Self> {
        let fault =
            |line: usize, error: crate::text::Error| Location { file, line: line as u32 }.fault(error.to_string());
        let mut lines = Lines::new(source).map_err(|error| fault(0, error))?;
        let (mut text, mut line_starts) = (String::new(), Vec::new());
        while let Some(line) = lines.next_line().map_err(|error| fault(line_starts.len() + 1, error))? {
            line_starts.push(text.len());
            match line.trim_end_matches([' ', '\t']).strip_suffix('\\') {
                Some(continued) => text.push_str(continued),
                None => text.extend([&line, "\n"]),
            }
        }
        Ok(Self { text, line_starts, position: 0, file })
    }

    /// The next line that has any tokens. A comment does not end a line, however long it is.
    pub fn next_line(&mut self, budget: &mut Budget) -> Result<Option<Vec<Token>>> {
        let mut line = Vec::new();
        loop {
            let before = &self.text[self.position..];
            let rest = blank(before).map_or(before, |(rest, _)| rest);
            self.position = self.text.len() - rest.len();
            if rest.starts_with('\n') {
                self.position += 1;
                if line.is_empty() { continue } else { break }
            }
            let number = self.line_starts.partition_point(|&start| start <= self.position);
            let at = Location { file: self.file, line: number as u32 };
            if rest.starts_with("/*") {
                return Err(at.fault("this comment is never closed"));
            }
            let Ok((_, (kind, text))) = token(rest) else { break };
            let token = Token { after_space: rest.len() < before.len() || line.is_empty(), ..checked(kind, text, at)? };
            budget.spend(&token)?;
            self.position += text.len();
            line.push(token);
        }
        Ok((!line.is_empty()).then_some(line))
    }
}

/// The one token that `text` spells.
pub fn single_token(text: &str, at: Location) -> Result<Token> {
    match token(text) {
        Ok(("", (kind, text))) => checked(kind, text, at),
        _ => Err(at.fault(format!("`##` makes `{}`, which is not one token", excerpt(text)))),
    }
}

/// As much of `text` as belongs in a message.
pub fn excerpt(text: &str) -> &str {
    &text[..text.floor_char_boundary(MAX_NAME)]
}

fn checked(kind: Kind, text: &str, at: Location) -> Result<Token> {
    if kind == Kind::Name && text.len() > MAX_NAME {
        return Err(at.fault(format!("a name has {} characters, and the limit is {MAX_NAME}", text.len())));
    }
    Ok(Token::new(kind, text, at))
}

type Lexed<'a, T> = IResult<&'a str, T, ()>;

fn blank(text: &str) -> Lexed<'_, usize> {
    // Joining files leaves byte-order marks in the middle, and old editors end a file with Ctrl-Z.
    let space = take_while1(|c: char| c != '\n' && (c.is_whitespace() || matches!(c, '\u{FEFF}' | '\x1A')));
    let block_comment = recognize((tag("/*"), take_until("*/"), tag("*/")));
    let line_comment = recognize((tag("//"), take_till(|c| c == '\n')));
    many0_count(alt((space, block_comment, line_comment))).parse(text)
}

fn token(text: &str) -> Lexed<'_, (Kind, &str)> {
    let in_name = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '$';
    let digit = satisfy(|c| c.is_ascii_digit());
    let exponent = (one_of("eEpP"), one_of("+-")).map(|(_, sign)| sign);
    let number = (opt(char('.')), digit, many0_count(alt((exponent, satisfy(|c| in_name(c) || c == '.')))));
    let name = (satisfy(in_name), take_while(in_name));
    let pairs = ["<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "##", "->", "++", "--", "+=", "-=", "|=", "&="];
    let pair = verify(recognize((anychar, anychar)), |pair: &str| pairs.contains(&pair));
    alt((
        recognize(number).map(|text| (Kind::Number, text)),
        recognize(name).map(|text| (Kind::Name, text)),
        alt((quoted('"', "\"\\\n"), quoted('\'', "'\\\n"))).map(|text| (Kind::Quoted, text)),
        alt((tag("..."), pair, recognize(anychar))).map(|text| (Kind::Symbol, text)),
    ))
    .parse(text)
}

/// A quote that is never closed, as in prose under `#if 0`, runs to the end of its line.
fn quoted<'a>(quote: char, special: &'static str) -> impl Parser<&'a str, Output = &'a str, Error = ()> {
    let inside = many0_count(alt((is_not(special), recognize((char('\\'), none_of("\n"))))));
    recognize((char(quote), inside, opt(char(quote))))
}
