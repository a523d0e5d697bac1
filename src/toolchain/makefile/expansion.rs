//! The expansion of references, and the assignments that they lead to.

use std::collections::HashMap;

use super::doubt::{Doubts, Line, UNKNOWN};
use super::paths::{self, Paths};
use super::syntax::{self, Assignment, Operator, literal};
use super::variables::{Origin, Variable, Variables, is_makes_own};
use super::{commands, functions};
use crate::text::Escaped;

const MAX_DEPTH: usize = 64;
/// Of all expansions together, which bounds both time and memory.
const MAX_BYTES: usize = 16 << 20;
/// What a piece of a value or a doubt counts for, and a look at the file system.
const ITEM_BYTES: usize = 16;
const FILE_BYTES: usize = 1024;

/// What make knows as it reads. `R` is what else the reader of lines keeps, which `$(eval ...)` hands back to it.
pub struct Expander<R> {
    pub variables: Variables,
    pub paths: Paths,
    pub reader: R,
    /// Where the text that is being expanded was written.
    pub line: Line,
    /// Those of the statement so far, and of the conditions that it stands under.
    pub doubts: Doubts,
    pub warnings: Doubts,
    /// By variable, even one that is not set but might have been.
    doubts_of: HashMap<String, Doubts>,
    /// Those that a later assignment does not end, since they are of an `override` or of a target's variable.
    lasting_doubts_of: HashMap<String, Doubts>,
    eval: fn(&mut Self, &str) -> Result<(), String>,
    depth: usize,
    work: usize,
}

impl<R> Expander<R> {
    pub fn new(variables: Variables, paths: Paths, reader: R, eval: fn(&mut Self, &str) -> Result<(), String>) -> Self {
        let (line, doubts, warnings, doubts_of, lasting_doubts_of) = Default::default();
        Self { variables, paths, reader, line, doubts, warnings, doubts_of, lasting_doubts_of, eval, depth: 0, work: 0 }
    }

    pub fn warn(&mut self, cause: &str) {
        self.warnings.insert(self.line.doubt(cause));
    }

    pub fn doubt(&mut self, cause: &str) {
        self.doubts.insert(self.line.doubt(cause));
    }

    /// For a statement whose effect cannot be traced further.
    pub fn warn_of_doubts(&mut self) {
        self.warnings.extend(self.doubts.iter().cloned());
    }

    /// Does `work` that make would not do, or not for the build: nothing is said of it.
    pub fn aside<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let kept = (std::mem::take(&mut self.doubts), std::mem::take(&mut self.warnings), self.line.clone());
        let result = work(self);
        (self.doubts, self.warnings, self.line) = kept;
        result
    }

    /// Gives the variable `name` the doubts of the statement.
    pub fn pass_doubts_to(&mut self, name: &str, are_lasting: bool) {
        let table = if are_lasting { &mut self.lasting_doubts_of } else { &mut self.doubts_of };
        table.entry(name.to_owned()).or_default().extend(self.doubts.iter().cloned());
    }

    /// To the variable `name`, which is expanded already, of `target` or of all.
    pub fn assign(&mut self, name: &str, assignment: Assignment, target: Option<&str>) -> Result<(), String> {
        let Assignment { operator, value, overrides, .. } = assignment;
        let earlier = self.variables.table(target).get(name).map(|earlier| (earlier.is_simple, earlier.origin));
        if operator == Operator::IfUnset && self.lookup(name)?.is_some_and(|set| set.origin != Origin::Assumed) {
            return Ok(());
        }
        let appends = operator == Operator::Append;
        let is_simple = operator == Operator::Simple || (appends && earlier.is_some_and(|(is_simple, _)| is_simple));
        let text = match operator {
            _ if is_simple => literal(&self.expand(value)?),
            Operator::Shell => self.expand(value).map(|command| literal(&self.shell(&command)))?,
            _ => value.to_owned(),
        };
        self.spend(text.len() + self.doubts.len() * ITEM_BYTES)?;
        if earlier.is_some_and(|(_, origin)| origin == Origin::Override) && !overrides {
            return Ok(());
        }
        if !appends && target.is_none() && self.doubts.is_empty() {
            self.doubts_of.remove(name);
        }

        let origin = if overrides { Origin::Override } else { Origin::File };
        let (piece, table) = ((self.line.clone(), text), self.variables.table(target));
        match table.get_mut(name) {
            _ if operator == Operator::Undefine => drop(table.remove(name)),
            Some(_) if appends && piece.1.is_empty() => {}
            Some(variable) if appends => {
                variable.origin = origin;
                variable.append(piece);
            }
            _ => {
                let inherits = appends && target.is_some();
                table.insert(
                    name.to_owned(),
                    Variable { pieces: vec![piece], is_simple, origin, inherits, seams: Vec::new() },
                );
            }
        }
        Ok(())
    }

    /// The statement then has the variable's doubts.
    pub fn lookup(&mut self, name: &str) -> Result<Option<Variable>, String> {
        let variable = self.variables.get(name);
        if variable.is_none() && ["PLATFORM", "GOALS"].contains(&name) {
            self.doubt(&format!(
                "{name} is empty here, since TinyOS's rules set it later; MAKECMDGOALS is \"micaz sim\""
            ));
        } else if variable.is_none() && is_makes_own(name) {
            self.doubt(&format!("{} is empty here, though make may give it a value", excerpt(&format!("$({name})"))));
        }
        let doubts: Vec<_> =
            [&self.doubts_of, &self.lasting_doubts_of].iter().flat_map(|it| it.get(name)).flatten().cloned().collect();
        let size: usize = variable.iter().flat_map(|it| &it.pieces).map(|(_, text)| text.len() + ITEM_BYTES).sum();
        self.spend(size + doubts.len() * ITEM_BYTES + self.variables.locals.len() + self.variables.targets.len())?;
        self.doubts.extend(doubts);
        Ok(variable)
    }

    /// What each assignment to `name` comes to, and its line.
    pub fn pieces(&mut self, name: &str) -> Result<Vec<(Line, String)>, String> {
        let Variable { mut pieces, seams, .. } = self.lookup(name)?.unwrap_or_default();
        for (line, text) in &mut pieces {
            let outer = std::mem::replace(&mut self.line, line.clone());
            *text = self.expand(text)?;
            self.line = outer;
        }
        let empty = (0..).zip(seams).take_while(|&(at, seam)| seam == at + 1 && pieces[at].1.is_empty()).count();
        Ok(pieces.split_off(empty))
    }

    pub fn value(&mut self, name: &str) -> Result<String, String> {
        Ok(functions::join(self.pieces(name)?.into_iter().map(|(_, text)| text)))
    }

    pub fn expand(&mut self, text: &str) -> Result<String, String> {
        self.spend(text.len() + 1)?;
        let expanded = self.nested(|this| this.expand_references(text))?;
        self.spend(expanded.len()).map(|()| expanded)
    }

    /// Does `work` one level deeper.
    pub fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, String>) -> Result<T, String> {
        if self.depth == MAX_DEPTH {
            return Err(format!("a variable refers to itself, or references nest more than {MAX_DEPTH} deep"));
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    /// Does `work` while each of `locals` has its value.
    pub fn with_locals<T>(&mut self, locals: Vec<(String, String)>, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.variables.locals.len();
        self.variables.locals.extend(locals);
        let result = work(self);
        self.variables.locals.truncate(outer);
        result
    }

    pub fn spend(&mut self, bytes: usize) -> Result<(), String> {
        self.work = self.work.saturating_add(bytes);
        if self.work > MAX_BYTES {
            Err(format!("its variables expand to over {} MiB", MAX_BYTES >> 20))
        } else {
            Ok(())
        }
    }

    fn expand_references(&mut self, mut text: &str) -> Result<String, String> {
        let mut expanded = String::new();
        while let Some((before, rest)) = text.split_once('$') {
            let (reference, after) = syntax::split_reference(rest).ok_or("a $( is not closed")?;
            expanded += before;
            expanded += &match syntax::brackets(rest) {
                Some(brackets) => self.reference(reference, brackets)?,
                None if ["$", ""].contains(&reference) => "$".to_owned(),
                None => self.value(reference)?,
            };
            text = after;
        }
        Ok(expanded + text)
    }

    fn reference(&mut self, text: &str, brackets: (char, char)) -> Result<String, String> {
        if let Some((function, arguments)) = text.split_once([' ', '\t', '\n'])
            && let Some(most) = functions::arity(function)
        {
            return self.function(function, &syntax::split_arguments(arguments.trim_ascii_start(), brackets, most));
        }
        let text = self.expand(text)?;
        let substitution = text.split_once(':').and_then(|(name, rest)| Some((name, rest.split_once('=')?)));
        let Some((name, (from, to))) = substitution else { return self.value(&text) };
        // Make looks only at what a target adds, before it decides that there is nothing to substitute in.
        if self.lookup(name)?.is_some_and(|it| it.inherits && it.pieces.last().is_some_and(|(_, text)| text.is_empty()))
        {
            return Ok(String::new());
        }
        let (stem, value) = (if from.contains('%') { "" } else { "%" }, self.value(name)?);
        self.apply("patsubst", &[format!("{stem}{from}"), format!("{stem}{to}"), value])
    }

    /// Some do not simply expand all their arguments.
    fn function(&mut self, function: &str, arguments: &[&str]) -> Result<String, String> {
        match (function, arguments) {
            ("if", [condition, branches @ ..]) => {
                let is_false = self.expand(condition.trim_ascii())?.is_empty();
                self.expand(branches.get(usize::from(is_false)).unwrap_or(&""))
            }
            ("or" | "and", operands) => {
                let mut value = String::new();
                for operand in operands {
                    value = self.expand(operand.trim_ascii())?;
                    if value.is_empty() == (function == "and") {
                        break;
                    }
                }
                Ok(value)
            }
            ("foreach", [name, words, body]) => {
                let (name, words) = (self.expand(name)?.trim_ascii().to_owned(), self.expand(words)?);
                let with = |word: &str| self.with_locals(vec![(name.clone(), word.into())], |this| this.expand(body));
                words.split_ascii_whitespace().map(with).collect::<Result<Vec<_>, _>>().map(functions::join)
            }
            ("info" | "warning", [text]) => {
                self.spend(self.doubts.len() * ITEM_BYTES)?;
                let doubts = self.doubts.clone();
                self.expand(text)?;
                self.doubts = doubts;
                Ok(String::new())
            }
            _ => {
                let arguments = arguments.iter().map(|text| self.expand(text)).collect::<Result<Vec<_>, _>>()?;
                self.apply(function, &arguments)
            }
        }
    }

    fn apply(&mut self, function: &str, arguments: &[String]) -> Result<String, String> {
        Ok(match (function, arguments) {
            ("call", [name, arguments @ ..]) => self.call(name.trim_ascii(), arguments)?,
            ("eval", [text]) => (self.eval)(self, text).map(|()| String::new())?,
            ("shell", [command]) => self.shell(command),
            ("value", [name]) => self.lookup(name)?.map(|variable| variable.text()).unwrap_or_default(),
            ("flavor", [name]) => {
                self.lookup(name)?.map_or("undefined", |it| if it.is_simple { "simple" } else { "recursive" }).into()
            }
            ("origin", [name]) => self.lookup(name)?.map_or("undefined", |variable| variable.origin.name()).into(),
            ("error", [text]) => {
                self.warn(&format!("it says {:?}", paths::plain(text)));
                String::new()
            }
            ("file", [operation, ..]) if operation.starts_with('>') => {
                self.warn("$(file ...) would write a file, and does not here");
                String::new()
            }
            ("abspath" | "realpath" | "wildcard", [words]) => {
                let mut results = Vec::new();
                for word in words.split_ascii_whitespace() {
                    let found = self.paths.apply(function, word);
                    self.spend(FILE_BYTES * found.as_ref().map_or(1, |found| found.len() + 1))?;
                    results.extend(found.unwrap_or_else(|| vec![self.unknown(function, word)]));
                }
                functions::join(results)
            }
            (_, [others @ .., last]) => {
                // A function may repeat its other arguments for each byte of its last.
                self.spend(last.len().saturating_mul(others.iter().map(String::len).sum()))?;
                functions::apply(function, arguments).unwrap_or_else(|| self.unknown(function, &arguments.join(",")))
            }
            (_, []) => String::new(),
        })
    }

    fn call(&mut self, name: &str, arguments: &[String]) -> Result<String, String> {
        if functions::arity(name).is_some() {
            return self.nested(|this| this.apply(name, arguments));
        }
        if name.starts_with("TOSMake_") && self.variables.get(name).is_none() {
            // Sensors here are the platform's, so all that is left of a board is its macro.
            let ("TOSMake_include_sensor", [board]) = (name, arguments) else { return Ok(self.unknown("call", name)) };
            return self.apply("eval", &[format!("PFLAGS += -DBOARD_{}", board.trim_ascii().to_ascii_uppercase())]);
        }
        // It must not see the further arguments of a call around it.
        self.spend(self.variables.locals.len() * ITEM_BYTES)?;
        let outer = self.variables.locals.iter().filter(|(local, _)| local.parse::<usize>().is_ok());
        let hidden = outer.map(|(local, _)| (local.clone(), String::new()));
        let given = [name].into_iter().chain(arguments.iter().map(String::as_str)).enumerate();
        let mut locals: HashMap<_, _> = hidden.collect();
        locals.extend(given.map(|(place, text)| (place.to_string(), text.to_owned())));
        self.with_locals(locals.into_iter().collect(), |this| this.value(name))
    }

    fn shell(&mut self, command: &str) -> String {
        if command.trim_ascii() == "pwd" {
            return self.paths.here();
        }
        if commands::may_write_sources(command) {
            self.warn(&format!("{} is not run, so what it would write is not there", excerpt(command)));
        }
        self.unknown("shell", command)
    }

    fn unknown(&mut self, function: &str, arguments: &str) -> String {
        let call = excerpt(&format!("$({function} {arguments})"));
        self.doubt(&format!("only make could work out {call}, so what depends on it may differ"));
        UNKNOWN.into()
    }
}

/// The start of `text`, quoted for a message.
pub fn excerpt(text: &str) -> String {
    Escaped::quoted(&paths::plain(text.trim_ascii())).to_string()
}
