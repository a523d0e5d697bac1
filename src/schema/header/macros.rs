//! `#define` and its expansion, by C's rules.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

use nom::Parser;
use nom::combinator::opt;
use nom::multi::separated_list0;
use nom::sequence::delimited;

use super::fault::{Location, Result};
use super::input::{Input, Parsed, expect, name, run, word};
use super::lexer::{Budget, Kind, Token, single_token, spell};
use crate::schema::limits::MAX_NESTING;

struct Macro {
    /// The position of each parameter, if the macro takes arguments.
    parameters: Option<HashMap<Rc<str>, usize>>,
    is_variadic: bool,
    body: Vec<Token>,
    /// It stands in for a definition that TinyOS would supply, and `defined` does not see it.
    is_default: bool,
    is_expanding: Cell<bool>,
}

#[derive(Default)]
pub struct Macros(HashMap<Rc<str>, Macro>);

/// Tokens that wait to be read, the next one last, with a mark where each macro's body ends.
struct Pending<'m>(Vec<Item<'m>>);

enum Item<'m> {
    Token(Token),
    EndOf(&'m Macro),
}

impl Pending<'_> {
    fn peek(&mut self) -> Option<&Token> {
        while let Some(Item::EndOf(ended)) = self.0.pop_if(|item| matches!(item, Item::EndOf(_))) {
            ended.is_expanding.set(false);
        }
        if let Some(Item::Token(token)) = self.0.last() { Some(token) } else { None }
    }

    fn next(&mut self, macros: &Macros) -> Option<Token> {
        self.peek()?;
        let Some(Item::Token(mut token)) = self.0.pop() else { return None };
        token.is_spent |= macros.named(&token).is_some_and(|found| found.is_expanding.get());
        Some(token)
    }
}

impl Drop for Pending<'_> {
    /// After a failure, the macros must be usable again.
    fn drop(&mut self) {
        while self.peek().is_some() {
            self.0.pop();
        }
    }
}

/// `(a, b, ...)`: the names, and whether the last one takes all the remaining arguments.
fn parameters(input: Input<'_>) -> Parsed<'_, (Vec<Rc<str>>, bool)> {
    let list = (separated_list0(word(","), name.map(|name| name.text.clone())), opt(word(",")), opt(word("...")));
    let (rest, (mut names, comma, dots)) =
        delimited(word("("), list, expect("a parameter or `)`", word(")"))).parse(input)?;
    if dots.is_some() && (comma.is_some() || names.is_empty()) {
        names.push("__VA_ARGS__".into());
    }
    Ok((rest, (names, dots.is_some())))
}

impl Macros {
    /// Takes what follows `#define`.
    pub fn define(&mut self, tokens: &[Token], at: Location, is_default: bool) -> Result<()> {
        let (mut rest, name) = run(expect("a macro's name", name), Input::new(tokens, at))?;
        let (mut positions, mut is_variadic) = (None, false);
        if rest.tokens.first().is_some_and(|next| next.is("(") && !next.after_space) {
            let names;
            (rest, (names, is_variadic)) = run(parameters, rest)?;
            let count = names.len();
            if positions.insert(names.into_iter().zip(0..).collect::<HashMap<_, _>>()).len() < count {
                return Err(at.fault(format!("two parameters of `{}` have the same name", name.text)));
            }
        }
        let (body, is_expanding) = (rest.tokens.to_vec(), Cell::new(false));
        self.0.insert(name.text.clone(), Macro { parameters: positions, is_variadic, body, is_default, is_expanding });
        Ok(())
    }

    pub fn undefine(&mut self, name: &str) {
        self.0.remove(name);
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.0.get(name).is_some_and(|found| !found.is_default)
    }

    /// Makes `defined` see a default, as the header that holds the real definition would.
    pub fn confirm_default(&mut self, name: &str) {
        if let Some(found) = self.0.get_mut(name) {
            found.is_default = false;
        }
    }

    /// The macros that take no arguments, in order.
    pub fn plain_names(&self) -> Vec<&str> {
        let mut names: Vec<&str> =
            self.0.iter().filter(|(_, found)| found.parameters.is_none()).map(|(name, _)| &**name).collect();
        names.sort_unstable();
        names
    }

    fn named(&self, token: &Token) -> Option<&Macro> {
        self.0.get(&token.text).filter(|_| token.kind == Kind::Name && !token.is_spent)
    }

    pub fn expand(&self, tokens: Vec<Token>, budget: &mut Budget) -> Result<Vec<Token>> {
        Expansion { macros: self, budget, in_condition: false, depth: 0 }.expand(tokens)
    }

    /// Expands the condition of an `#if`, where `defined` is an operator.
    pub fn expand_condition(&self, tokens: Vec<Token>, budget: &mut Budget) -> Result<Vec<Token>> {
        Expansion { macros: self, budget, in_condition: true, depth: 0 }.expand(tokens)
    }
}

struct Expansion<'a> {
    macros: &'a Macros,
    budget: &'a mut Budget,
    in_condition: bool,
    depth: usize,
}

impl Expansion<'_> {
    fn expand(&mut self, tokens: Vec<Token>) -> Result<Vec<Token>> {
        let mut pending = Pending(tokens.into_iter().rev().map(Item::Token).collect());
        let mut expanded = Vec::new();
        while let Some(token) = pending.next(self.macros) {
            match self.macros.named(&token) {
                _ if self.in_condition && token.is("defined") => expanded.push(self.defined(token.at, &mut pending)?),
                Some(found) if found.parameters.is_none() || pending.peek().is_some_and(|next| next.is("(")) => {
                    let arguments = self.arguments(found, &token, &mut pending)?;
                    let body = self.substitute(found, &token, &arguments)?;
                    found.is_expanding.set(true);
                    pending.0.push(Item::EndOf(found));
                    pending.0.extend(body.into_iter().rev().map(Item::Token));
                }
                _ => expanded.push(token),
            }
        }
        Ok(expanded)
    }

    fn defined(&self, at: Location, pending: &mut Pending<'_>) -> Result<Token> {
        let mut next = || pending.next(self.macros);
        let name = match next() {
            Some(open) if open.is("(") => next().filter(|_| next().is_some_and(|close| close.is(")"))),
            name => name,
        };
        let name =
            name.filter(|name| name.kind == Kind::Name).ok_or_else(|| at.fault("`defined` needs a macro's name"))?;
        Ok(Token::new(Kind::Number, if self.macros.is_defined(&name.text) { "1" } else { "0" }, at))
    }

    fn arguments(&mut self, called: &Macro, call: &Token, pending: &mut Pending<'_>) -> Result<Vec<Vec<Token>>> {
        let Some(wanted) = called.parameters.as_ref().map(HashMap::len) else { return Ok(Vec::new()) };
        let (mut arguments, mut argument, mut open) = (Vec::new(), Vec::new(), 0);
        pending.next(self.macros);
        loop {
            let unclosed = || call.at.fault(format!("the arguments of the macro `{}` are never closed", call.text));
            let token = pending.next(self.macros).ok_or_else(unclosed)?;
            self.budget.spend(&token)?;
            match &*token.text {
                ")" if open == 0 => break,
                "," if open == 0 && !(called.is_variadic && arguments.len() + 1 == wanted) => {
                    arguments.push(std::mem::take(&mut argument));
                    continue;
                }
                "(" => open += 1,
                ")" => open -= 1,
                _ => {}
            }
            argument.push(token);
        }
        if wanted > 0 || !arguments.is_empty() || !argument.is_empty() {
            arguments.push(argument);
        }
        if called.is_variadic && arguments.len() + 1 == wanted {
            arguments.push(Vec::new());
        }
        if arguments.len() != wanted {
            let cause = format!("the macro `{}` takes {wanted} arguments, not {}", call.text, arguments.len());
            return Err(call.at.fault(cause));
        }
        Ok(arguments)
    }

    fn substitute(&mut self, called: &Macro, call: &Token, arguments: &[Vec<Token>]) -> Result<Vec<Token>> {
        let argument =
            |token: &Token| called.parameters.as_ref()?.get(&token.text).map(|&position| &arguments[position]);
        let mut result: Vec<Token> = Vec::new();
        // Whether `##` came last, and whether what came before it left any token to paste to.
        let (mut pastes, mut has_left) = (false, false);
        let mut body = called.body.iter().peekable();
        while let Some(token) = body.next() {
            let token = Token { at: call.at, ..token.clone() };
            self.budget.spend(&token)?;
            if token.is("##") {
                pastes = true;
                continue;
            }
            let stringified = body.next_if(|next| token.is("#") && argument(next).is_some()).and_then(argument);
            let is_verbatim = pastes || body.peek().is_some_and(|next| next.is("##"));
            let mut piece = match (stringified, argument(&token)) {
                (Some(tokens), _) => {
                    self.spend(tokens)?;
                    vec![Token::new(Kind::Quoted, &format!("{:?}", spell(tokens)), call.at)]
                }
                (None, Some(tokens)) => {
                    self.spend(tokens)?;
                    if is_verbatim { tokens.clone() } else { self.expand_argument(tokens.clone(), call.at)? }
                }
                (None, None) => vec![token],
            };
            let has_right = !piece.is_empty();
            // GNU's `, ## __VA_ARGS__` pastes nothing.
            if pastes
                && has_left
                && has_right
                && let Some(left) = result.pop_if(|left| !left.is(","))
            {
                piece[0] = single_token(&[&*left.text, &*piece[0].text].concat(), call.at)?;
                self.budget.spend(&piece[0])?;
            }
            has_left = has_right || (pastes && has_left);
            pastes = false;
            result.append(&mut piece);
        }
        Ok(result)
    }

    fn spend(&mut self, tokens: &[Token]) -> Result<()> {
        tokens.iter().try_for_each(|token| self.budget.spend(token))
    }

    fn expand_argument(&mut self, tokens: Vec<Token>, at: Location) -> Result<Vec<Token>> {
        if self.depth == MAX_NESTING {
            return Err(at.too_deep());
        }
        Expansion { depth: self.depth + 1, budget: self.budget, ..*self }.expand(tokens)
    }
}
