//! A Makefile's lines: assignments, conditions, includes and rules.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::rc::Rc;

use super::doubt::{Doubts, Line, UNKNOWN};
use super::expansion::{Expander, excerpt};
use super::functions;
use super::paths::{self, Paths, TOS};
use super::rules::Written;
use super::syntax::{self, Assignment, Operator, find_outside_references, first_word, literal};
use super::tinyos::{self, Version};
use super::variables::{Origin, Variable, Variables};
use crate::filename;

const MAX_FILES: usize = 64;

pub type Make = Expander<Reading>;

/// What has been read, besides variables.
#[derive(Default)]
pub struct Reading {
    pub rules: Vec<Written>,
    /// The names of the Makefiles that were asked for.
    pub included: Vec<String>,
    /// Of TinyOS's rules, once they are included.
    pub version: Option<Version>,
    files_read: usize,
}

/// Where the reading of one file stands.
#[derive(Default)]
struct Position {
    branches: Vec<(Branch, Doubts)>,
    /// After a rule, a line that starts with a tab is one of its commands.
    rule: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Branch {
    Taken,
    /// A later `else` may be.
    NotYet,
    Past,
}

impl Make {
    /// Without a working `folder`, there are no files and no environment.
    pub fn in_folder(folder: Option<&Path>) -> Self {
        let paths = Paths { folder: folder.map(|it| it.canonicalize().unwrap_or_else(|_| it.to_owned())), tos: None };
        let environment = std::env::vars_os().filter(|_| folder.is_some());
        let environment = environment.filter_map(|(name, text)| name.into_string().ok().zip(text.into_string().ok()));
        let mut make = Self::new(Variables::new(&paths.here(), environment), paths, Reading::default(), Self::eval);
        // Flags there are as a rule for the user's own C programs.
        let flags = make.variables.table(None).remove("CFLAGS").unwrap_or_default().text();
        if flags
            .split_ascii_whitespace()
            .any(|flag| ["-D", "-U", "-I", "-include"].iter().any(|it| flag.starts_with(it)))
        {
            make.aside(|make| {
                make.doubt("its CFLAGS is left out; pass what the application needs with -I or -D");
                make.pass_doubts_to("CFLAGS", false);
            });
        }
        tinyos::locate(&mut make);
        make
    }

    /// Reads the file that the Makefile calls `word`, and messages `path`. After an error, `line` is where it is.
    pub fn read(&mut self, text: impl Read, word: &str, path: &Path) -> Result<(), String> {
        self.reader.files_read += 1;
        if self.reader.files_read > MAX_FILES {
            return Err(format!("Makefiles include each other, or more than {MAX_FILES} files"));
        }
        self.add_to_list(word);
        let file: Rc<str> = path.to_string_lossy().into();
        let at = |number| Line { file: file.clone(), number };
        let lines = syntax::logical_lines(text).map_err(|(number, cause)| {
            self.line = at(number);
            cause
        })?;
        self.take_all(lines.iter().map(|(number, text)| (at(*number), text.as_str())))
    }

    fn add_to_list(&mut self, word: &str) {
        let list =
            self.variables.table(None).entry("MAKEFILE_LIST".into()).or_insert(Variable::fixed("", Origin::File));
        list.append((Line::default(), literal(word.trim_start_matches("./"))));
    }

    fn eval(&mut self, text: &str) -> Result<(), String> {
        let line = self.line.clone();
        self.take_all(text.lines().map(|text| (line.clone(), text)))
    }

    fn take_all<'a>(&mut self, mut lines: impl Iterator<Item = (Line, &'a str)>) -> Result<(), String> {
        let (outer_line, outer_doubts) = (self.line.clone(), self.doubts.clone());
        let mut position = Position::default();
        while let Some((line, text)) = lines.next() {
            self.line = line;
            self.doubts = outer_doubts.iter().chain(position.branches.iter().flat_map(|(_, it)| it)).cloned().collect();
            self.spend(position.branches.len() + self.doubts.len() * size_of::<Line>())?;
            self.take(text, &mut lines.by_ref().map(|(_, text)| text), &mut position)?;
        }
        if !position.branches.is_empty() {
            return Err("an endif or endef is missing".into());
        }
        (self.line, self.doubts) = (outer_line, outer_doubts);
        Ok(())
    }

    fn take(
        &mut self,
        line: &str,
        next: &mut dyn Iterator<Item = &str>,
        position: &mut Position,
    ) -> Result<(), String> {
        let is_live = position.branches.iter().all(|&(branch, _)| branch == Branch::Taken);
        if let Some(rule) = position.rule
            && let Some(command) = line.strip_prefix(self.recipe_prefix())
        {
            self.reader.rules[rule].recipe.extend(is_live.then(|| command.to_owned()));
            return Ok(());
        }
        let statement = syntax::without_comment(line);
        if let Some(assignment) = Assignment::parse(&statement) {
            let block = assignment.is_block.then(|| block(next)).transpose()?;
            let assignment = Assignment { value: block.as_deref().unwrap_or(assignment.value), ..assignment };
            position.rule = position.rule.filter(|_| !is_live);
            return if is_live { self.set(assignment, None) } else { self.pass_over(&statement) };
        }
        match first_word(&statement) {
            ("", "") => {}
            ("ifdef" | "ifndef" | "ifeq" | "ifneq", _) => {
                position.branches.push(if is_live { self.branch(&statement)? } else { (Branch::Past, Doubts::new()) });
            }
            ("else", condition) => {
                let last = position.branches.last_mut().ok_or("this else has no if")?;
                *last = if last.0 == Branch::NotYet { self.branch(condition)? } else { (Branch::Past, last.1.clone()) };
            }
            ("endif", _) => drop(position.branches.pop().ok_or("this endif has no if")?),
            _ if !is_live => self.pass_over(&statement)?,
            (verb, rest) => {
                position.rule = None;
                match verb {
                    "include" | "-include" | "sinclude" => self.include(rest, verb == "include")?,
                    "export" | "unexport" => self.export(rest)?,
                    "vpath" => {}
                    _ => position.rule = self.rule(&statement)?,
                }
            }
        }
        Ok(())
    }

    fn recipe_prefix(&mut self) -> char {
        let prefix = self.variables.table(None).get(".RECIPEPREFIX").and_then(|it| it.pieces.first()?.1.chars().next());
        prefix.unwrap_or('\t')
    }

    fn set(&mut self, assignment: Assignment, target: Option<&str>) -> Result<(), String> {
        let doubts = self.doubts.len();
        let name = self.expand(assignment.name)?.trim_ascii().to_owned();
        if self.doubts.len() > doubts {
            self.warn_of_doubts();
        }
        if assignment.is_private {
            self.doubt("private is not followed here");
        }
        if assignment.operator != Operator::Recursive && target.is_some_and(|target| target.contains('%')) {
            self.doubt("this is worked out at once, where make waits until a target matches the pattern");
        }
        let matches = |goal: &str| target.is_none_or(|pattern| functions::stem(pattern, goal).is_some());
        let [for_sim, for_micaz, for_exe] = tinyos::BUILD_TARGETS.map(matches);
        if for_sim && !for_micaz && !for_exe {
            self.doubt("this counts here, but TinyOS's rules compile for the target micaz, before they come to sim");
        }
        self.variables.targets.extend(target.map(str::to_owned));
        let result = self.assign(&name, assignment, target);
        self.variables.targets.truncate(self.variables.targets.len() - usize::from(target.is_some()));
        if for_sim || for_micaz || for_exe || target.is_some_and(|it| it.contains(UNKNOWN)) {
            self.pass_doubts_to(&name, target.is_some() || assignment.overrides);
        }
        if tinyos::TREES.iter().any(|&(tree, _)| tree == name) {
            tinyos::locate(self);
        }
        result
    }

    /// That sets those that are not set, to nothing.
    fn export(&mut self, names: &str) -> Result<(), String> {
        for name in self.expand(names)?.split_ascii_whitespace() {
            if self.lookup(name)?.is_none() {
                self.set(
                    Assignment { name: &literal(name), operator: Operator::Simple, ..Assignment::default() },
                    None,
                )?;
            }
        }
        Ok(())
    }

    /// For a statement in a branch that is not taken, though make might take it.
    fn pass_over(&mut self, statement: &str) -> Result<(), String> {
        if self.doubts.is_empty() {
            return Ok(());
        }
        let after_colon = colon(statement).map(|at| &statement[at + 1..]);
        let only_speaks =
            ["$(error ", "$(warning ", "$(info "].iter().any(|it| statement.trim_ascii_start().starts_with(it));
        let global = Assignment::parse(statement);
        match global.or_else(|| Assignment::parse(after_colon?)) {
            Some(Assignment { name, overrides, .. }) if !name.contains('$') => {
                self.pass_doubts_to(name.trim_ascii(), overrides || global.is_none());
            }
            None if after_colon.is_some()
                || only_speaks
                || statement.starts_with('\t') && !statement.contains("include") => {}
            _ => self.warn_of_doubts(),
        }
        Ok(())
    }

    /// A bare `else` has an empty condition.
    fn branch(&mut self, condition: &str) -> Result<(Branch, Doubts), String> {
        let (test, operands) = first_word(condition);
        let holds = match test {
            "" => true,
            "ifdef" | "ifndef" => {
                let name = self.expand(operands)?;
                self.lookup(name.trim_ascii())?.is_some_and(|variable| !variable.is_empty()) == (test == "ifdef")
            }
            "ifeq" | "ifneq" => {
                let [left, right] = syntax::comparands(operands).ok_or(format!("expected {test} (A,B)"))?;
                (self.expand(left)? == self.expand(right)?) == (test == "ifeq")
            }
            _ => return Err("expected a condition after else".into()),
        };
        Ok((if holds { Branch::Taken } else { Branch::NotYet }, self.doubts.clone()))
    }

    fn include(&mut self, names: &str, is_needed: bool) -> Result<(), String> {
        for word in self.expand(names)?.split_ascii_whitespace() {
            if let Some(version) = tinyos::rules_in(self, word) {
                self.add_to_list(word);
                if self.reader.version.replace(version).is_none() {
                    self.aside(|make| tinyos::apply_rules(make, Some(version)))?;
                    self.include_file(&format!("{TOS}/../support/make/Makelocal"))?;
                }
                continue;
            }
            self.warn_of_doubts();
            let matches = self.paths.matches(word).filter(|found| paths::is_wildcard(word) && !found.is_empty());
            for word in matches.unwrap_or_else(|| vec![word.to_owned()]) {
                self.reader.included.push(word.clone());
                let lacks_tinyos = word.starts_with(TOS) && self.paths.tos.is_none();
                if !self.include_file(&word)? && (is_needed || lacks_tinyos) {
                    let cure = if lacks_tinyos { "; set TOSDIR to the tos folder of a TinyOS tree" } else { "" };
                    self.warn(&format!("it includes {}, which is not there{cure}", excerpt(&word)));
                }
            }
        }
        Ok(())
    }

    /// Says whether it is there.
    fn include_file(&mut self, word: &str) -> Result<bool, String> {
        self.spend(word.len() * size_of::<Line>())?;
        let path = self.paths.real(word).and_then(|path| filename::resolve("/".as_ref(), path.to_str()?));
        let Some(path) = path.filter(|path| path.is_file()) else { return Ok(false) };
        let file = File::open(&path).map_err(|cause| format!("cannot read {}: {cause}", excerpt(word)))?;
        self.read(file, word, &path).map(|()| true)
    }

    /// For a statement that is nothing else. Returns the place of the rule, if it is one.
    fn rule(&mut self, statement: &str) -> Result<Option<usize>, String> {
        let Some(at) = colon(statement) else {
            // A line such as $(eval ...) is there for what it does.
            let doubts = self.doubts.len();
            let text = literal(&self.expand(statement)?);
            if self.doubts.len() > doubts {
                self.warn_of_doubts();
            } else if colon(&text).is_some() {
                return self.rule(&text);
            } else if !text.trim_ascii().is_empty() {
                self.warn(&format!("{} is no assignment, rule or directive, and is passed over", excerpt(&text)));
            }
            return Ok(None);
        };
        let words = |text: &str| text.split_ascii_whitespace().map(str::to_owned).collect::<Vec<_>>();
        let targets = words(self.expand(&statement[..at])?.trim_end_matches('&'));
        let rest = statement[at + 1..].trim_start_matches(':');
        if let Some(assignment) =
            Assignment::parse(rest).filter(|it| !it.name.contains(';') && it.operator != Operator::Undefine)
        {
            return targets.iter().try_for_each(|target| self.set(assignment, Some(target))).map(|()| None);
        }
        let end = find_outside_references(rest, |text| text.starts_with(';'));
        let needs = self.expand(&rest[..end.unwrap_or(rest.len())])?;
        let (pattern, needs) = needs.split_once(':').map_or((None, &*needs), |(pattern, needs)| (Some(pattern), needs));
        self.reader.rules.push(Written {
            line: self.line.clone(),
            targets,
            pattern: pattern.map(|pattern| pattern.trim_ascii().to_owned()),
            prerequisites: words(&needs.replace('|', " ")),
            recipe: end.map(|end| rest[end + 1..].to_owned()).into_iter().collect(),
        });
        Ok(Some(self.reader.rules.len() - 1))
    }
}

fn colon(statement: &str) -> Option<usize> {
    find_outside_references(statement, |rest| rest.starts_with(':'))
}

/// The lines up to the `endef` of a `define`.
fn block(lines: &mut dyn Iterator<Item = &str>) -> Result<String, String> {
    let (mut body, mut depth) = (Vec::new(), 1);
    for line in lines {
        match line.split_ascii_whitespace().next().filter(|_| !line.starts_with('\t')) {
            Some("define") => depth += 1,
            Some("endef") if depth == 1 => return Ok(body.join("\n")),
            Some("endef") => depth -= 1,
            _ => {}
        }
        body.push(line);
    }
    Err("an endif or endef is missing".into())
}
