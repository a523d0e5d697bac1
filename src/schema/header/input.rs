//! Tokens as input to `nom`, and the small parsers that the grammars share.

use std::iter::Enumerate;
use std::slice::Iter;

use nom::error::{ErrorKind, ParseError};
use nom::{Err, IResult, Needed, Parser};

use super::fault::{Fault, Location, Result};
use super::lexer::{Kind, Token, excerpt};
use crate::schema::limits::MAX_NESTING;

#[derive(Clone, Copy, Debug)]
pub struct Input<'t> {
    pub tokens: &'t [Token],
    /// Where to report a fault once the tokens have run out.
    end: Location,
    /// How many [`nested`] parsers are around these tokens.
    depth: usize,
}

/// Without a fault, the tokens are just not what this parser reads, and another may try.
#[derive(Debug)]
pub struct Mismatch(Option<Fault>);

pub type Parsed<'t, T> = IResult<Input<'t>, T, Mismatch>;

/// A parser of tokens.
pub trait Rule<'t, T>: Parser<Input<'t>, Output = T, Error = Mismatch> {}
impl<'t, T, P: Parser<Input<'t>, Output = T, Error = Mismatch>> Rule<'t, T> for P {}

impl<'t> Input<'t> {
    pub fn new(tokens: &'t [Token], or_at: Location) -> Self {
        Self { tokens, end: tokens.last().map_or(or_at, |last| last.at), depth: 0 }
    }

    pub fn at(self) -> Location {
        self.tokens.first().map_or(self.end, |next| next.at)
    }

    pub fn skip(self, count: usize) -> Self {
        Self { tokens: &self.tokens[count..], ..self }
    }

    fn first(self, count: usize) -> Self {
        Self { tokens: &self.tokens[..count], end: self.skip(count).at(), ..self }
    }

    pub fn expected(self, what: &str) -> Fault {
        self.at().fault(match self.tokens.first() {
            Some(found) => format!("expected {what}, but found `{}`", excerpt(&found.text)),
            None => format!("expected {what}, but found nothing more"),
        })
    }
}

impl From<Fault> for Err<Mismatch> {
    fn from(fault: Fault) -> Self {
        Err::Failure(Mismatch(Some(fault)))
    }
}

pub fn run<'t, T>(mut rule: impl Rule<'t, T>, input: Input<'t>) -> Result<(Input<'t>, T)> {
    rule.parse(input).map_err(|error| match error {
        Err::Failure(Mismatch(Some(fault))) => fault,
        _ => input.expected("something else"),
    })
}

/// Runs a rule that must use up `input`.
pub fn run_all<'t, T>(rule: impl Rule<'t, T>, input: Input<'t>, otherwise: &str) -> Result<T> {
    let (rest, value) = run(rule, input)?;
    if rest.tokens.is_empty() { Ok(value) } else { Err(rest.expected(otherwise)) }
}

/// Makes a mismatch a fault.
pub fn expect<'t, T>(what: &'static str, mut rule: impl Rule<'t, T>) -> impl Rule<'t, T> {
    move |input: Input<'t>| match rule.parse(input) {
        Err(Err::Error(_)) => Err(input.expected(what).into()),
        parsed => parsed,
    }
}

/// Every recursion goes through here, which keeps the stack small.
pub fn nested<'t, T>(mut rule: impl Rule<'t, T>) -> impl Rule<'t, T> {
    move |input: Input<'t>| -> Parsed<'t, T> {
        if input.depth >= MAX_NESTING {
            return Err(input.at().too_deep().into());
        }
        let (rest, value) = rule.parse(Input { depth: input.depth + 1, ..input })?;
        Ok((Input { depth: input.depth, ..rest }, value))
    }
}

pub fn token_if<'t>(accepts: impl Fn(&Token) -> bool) -> impl Rule<'t, &'t Token> {
    move |input: Input<'t>| match input.tokens.first() {
        Some(token) if accepts(token) => Ok((input.skip(1), token)),
        _ => Err(Err::Error(Mismatch(None))),
    }
}

pub fn word<'t>(text: &'static str) -> impl Rule<'t, &'t Token> {
    token_if(move |token| token.is(text))
}

pub fn any_word<'t>(texts: &'static [&'static str]) -> impl Rule<'t, &'t Token> {
    token_if(move |token| token.is_any(texts))
}

pub fn name(input: Input<'_>) -> Parsed<'_, &Token> {
    token_if(|token| token.kind == Kind::Name).parse(input)
}

/// The tokens between the bracket `open` and its partner, unparsed.
pub fn group<'t>(open: &'static str) -> impl Rule<'t, Input<'t>> {
    nested(move |input: Input<'t>| {
        word(open).parse(input)?;
        let length = group_length(input.tokens)?;
        Ok((input.skip(length), input.first(length - 1).skip(1)))
    })
}

/// The tokens before the first that `stops`, or before a bracket that they did not open, unparsed.
pub fn until<'t>(stops: impl Fn(&Token) -> bool) -> impl Rule<'t, Input<'t>> {
    move |input: Input<'t>| -> Parsed<'t, Input<'t>> {
        let mut length = 0;
        while input.tokens.get(length).is_some_and(|token| !stops(token) && !token.is_any(&[")", "]", "}"])) {
            length += group_length(&input.tokens[length..])?;
        }
        Ok((input.skip(length), input.first(length)))
    }
}

/// 1, or if `tokens` start with a bracket, the count up to and including its partner.
fn group_length(tokens: &[Token]) -> Result<usize> {
    let mut open: Vec<&Token> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match (open.last().map(|last| &*last.text), &*token.text) {
            (_, "(" | "[" | "{") => open.push(token),
            (Some("("), ")") | (Some("["), "]") | (Some("{"), "}") => drop(open.pop()),
            (Some(_), ")" | "]" | "}") => break,
            _ => {}
        }
        if open.is_empty() {
            return Ok(index + 1);
        }
    }
    open.last().map_or(Ok(0), |last| Err(last.at.fault(format!("this `{}` is never closed", last.text))))
}

impl<'t> ParseError<Input<'t>> for Mismatch {
    fn from_error_kind(_: Input<'t>, _: ErrorKind) -> Self {
        Self(None)
    }

    fn append(_: Input<'t>, _: ErrorKind, other: Self) -> Self {
        other
    }
}

impl<'t> nom::Input for Input<'t> {
    type Item = &'t Token;
    type Iter = Iter<'t, Token>;
    type IterIndices = Enumerate<Self::Iter>;

    fn input_len(&self) -> usize {
        self.tokens.len()
    }

    fn take(&self, count: usize) -> Self {
        self.first(count)
    }

    fn take_from(&self, count: usize) -> Self {
        self.skip(count)
    }

    fn take_split(&self, count: usize) -> (Self, Self) {
        (self.skip(count), self.first(count))
    }

    fn position<P: Fn(Self::Item) -> bool>(&self, predicate: P) -> Option<usize> {
        self.tokens.iter().position(predicate)
    }

    fn iter_elements(&self) -> Self::Iter {
        self.tokens.iter()
    }

    fn iter_indices(&self) -> Self::IterIndices {
        self.tokens.iter().enumerate()
    }

    fn slice_index(&self, count: usize) -> std::result::Result<usize, Needed> {
        if count <= self.tokens.len() { Ok(count) } else { Err(Needed::new(count - self.tokens.len())) }
    }
}
