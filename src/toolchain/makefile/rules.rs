//! A Makefile's rules. None is run, so those that the build would need are warned of.

use std::collections::{HashMap, HashSet};

use super::doubt::Line;
use super::expansion::{Expander, excerpt};
use super::functions::{join, stem};
use super::syntax::Operator;
use super::{commands, paths, tinyos};

const MAX_RULES: usize = 10_000;

/// How make would make one target. A line with several targets gives a rule for each.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// A file's name, or a pattern with a `%`. What the build needs and a pattern matches has a rule of its own too.
    pub target: String,
    /// What it is made from, by all the lines that name it.
    pub prerequisites: Vec<String>,
    /// Its shell commands, without a leading `@`, `-` or `+`. Variables are expanded, `$@` and `$<` too. `%T` stands for
    /// TinyOS's `tos` folder, and `$(...)` for what only running something could tell.
    pub recipe: Vec<String>,
}

/// A rule as it is written, with its recipe unexpanded.
pub struct Written {
    pub line: Line,
    pub targets: Vec<String>,
    /// The `%.o` of `a.o b.o: %.o: %.c`.
    pub pattern: Option<String>,
    pub prerequisites: Vec<String>,
    pub recipe: Vec<String>,
}

struct Target<'a> {
    name: String,
    /// What `%` stands for.
    stem: String,
    prerequisites: Vec<String>,
    /// The rule that has its recipe.
    maker: Option<&'a Written>,
}

#[derive(Default)]
struct Targets<'a> {
    all: Vec<Target<'a>>,
    places: HashMap<String, usize>,
}

/// Expands the `written` rules. The build needs `makefiles`, besides what TinyOS's rules ask for.
pub fn conclude<R>(make: &mut Expander<R>, written: &[Written], makefiles: &[String]) -> Result<Vec<Rule>, String> {
    let mut targets = Targets::default();
    for rule in written {
        for name in &rule.targets {
            let found = rule.pattern.as_ref().map_or(name.contains('%').then_some("%"), |pattern| stem(pattern, name));
            targets.add(make, name, found, rule)?;
        }
    }
    tinyos::set(make, "NESC_PFLAGS", Operator::Append, "$(PFLAGS)")?;
    let needed = targets.needed(make, written, makefiles)?;

    let mut rules = Vec::new();
    for target in &targets.all {
        let recipe = make.aside(|make| target.recipe(make))?;
        if let Some(maker) = target.maker.filter(|_| needed.contains(&target.name) && !recipe.is_empty())
            && (commands::is_source(&target.name)
                || makefiles.contains(&target.name)
                || maker.recipe.iter().any(|line| line.contains("(eval "))
                || recipe.iter().any(|line| commands::may_write_sources(line)))
        {
            let cause =
                format!("the build needs {}, and its rule is not run; run make for it first", excerpt(&target.name));
            make.warnings.insert(maker.line.doubt(&cause));
        }
        let prerequisites = target.prerequisites.iter().map(|name| paths::plain(name)).collect();
        rules.push(Rule { target: paths::plain(&target.name), prerequisites, recipe });
    }
    Ok(rules)
}

/// The names and patterns whose variables count for `target`, from the weakest.
pub fn scopes<R>(make: &mut Expander<R>, target: &str) -> Result<Vec<String>, String> {
    let count = make.variables.targets_with_variables().len();
    make.spend(count)?;
    let mut names: Vec<_> =
        make.variables.targets_with_variables().filter(|name| stem(name, target).is_some()).cloned().collect();
    names.sort_by_key(|name| (!name.contains('%'), name.len()));
    Ok(names)
}

impl<'a> Targets<'a> {
    fn add<R>(
        &mut self,
        make: &mut Expander<R>,
        name: &str,
        stem: Option<&str>,
        rule: &'a Written,
    ) -> Result<usize, String> {
        let stem_size = stem.map_or(0, str::len);
        make.spend(rule.prerequisites.iter().map(|name| name.len() + stem_size + size_of::<String>()).sum())?;
        let place = *self.places.entry(name.to_owned()).or_insert(self.all.len());
        if place == MAX_RULES {
            return Err(format!("it has rules for over {MAX_RULES} targets"));
        } else if place == self.all.len() {
            self.all.push(Target { name: name.into(), stem: String::new(), prerequisites: Vec::new(), maker: None });
        }
        let target = &mut self.all[place];
        let named = rule.prerequisites.iter().map(|name| stem.map_or(name.clone(), |stem| name.replacen('%', stem, 1)));
        if rule.recipe.is_empty() {
            target.prerequisites.extend(named);
        } else {
            make.spend(target.prerequisites.len())?;
            target.prerequisites.splice(..0, named);
            (target.maker, target.stem) = (Some(rule), stem.unwrap_or_default().to_owned());
        }
        Ok(place)
    }

    /// What make would bring up to date before the compiler runs. That which a pattern makes is added.
    fn needed<R>(
        &mut self,
        make: &mut Expander<R>,
        written: &'a [Written],
        makefiles: &[String],
    ) -> Result<HashSet<String>, String> {
        let makers = written.iter().filter(|rule| !rule.recipe.is_empty());
        let patterns = makers.flat_map(|rule| rule.targets.iter().map(move |name| (name, rule)));
        let patterns: Vec<_> = patterns.filter(|(name, _)| name.contains('%') && *name != "%").collect();

        // Patterns may lead on without end, so what one needs is not matched with it again.
        let mut pending: Vec<(String, Vec<&String>)> = Vec::new();
        for name in tinyos::PREREQUISITES {
            let names = make.aside(|make| make.value(name))?;
            pending.extend(names.split_ascii_whitespace().map(|name| (name.to_owned(), Vec::new())));
        }
        let goals = tinyos::BUILD_TARGETS.map(str::to_owned).into_iter().chain(makefiles.iter().cloned());
        pending.extend(goals.map(|name| (name, Vec::new())));
        let mut needed = HashSet::new();
        while let Some((name, mut used)) = pending.pop() {
            if !needed.insert(name.clone()) {
                continue;
            }
            make.spend(patterns.len() * (used.len() + 1))?;
            let mut place = self.places.get(&name).copied();
            let mut unused = patterns.iter().filter(|(pattern, _)| !used.contains(pattern));
            if place.is_none_or(|place| self.all[place].maker.is_none())
                && let Some((found, (pattern, rule))) = unused.find_map(|it| Some((stem(it.0, &name)?, it)))
            {
                place = Some(self.add(make, &name, Some(found), rule)?);
                used.push(pattern);
            }
            let prerequisites = place.map_or(&[][..], |place| &self.all[place].prerequisites);
            make.spend(prerequisites.len() * used.len() * size_of::<usize>())?;
            pending.extend(prerequisites.iter().map(|name| (name.clone(), used.clone())));
        }
        Ok(needed)
    }
}

impl Target<'_> {
    fn recipe<R>(&self, make: &mut Expander<R>) -> Result<Vec<String>, String> {
        let Some(maker) = self.maker else { return Ok(Vec::new()) };
        let mut seen = HashSet::new();
        let once = join(self.prerequisites.iter().map(String::as_str).filter(|&name| seen.insert(name)));
        let first = self.prerequisites.first().cloned().unwrap_or_default();
        let all = self.prerequisites.join(" ");
        let mut locals = Vec::new();
        for (name, value) in
            [("@", &self.name), ("<", &first), ("^", &once), ("?", &once), ("+", &all), ("*", &self.stem)]
        {
            let parts = || value.split_ascii_whitespace().map(|word| word.rsplit_once('/').unwrap_or((".", word)));
            locals.push((format!("{name}D"), join(parts().map(|(folder, _)| folder))));
            locals.push((format!("{name}F"), join(parts().map(|(_, file)| file))));
            locals.push((name.to_owned(), value.clone()));
        }
        make.variables.targets = scopes(make, &self.name)?;
        make.with_locals(locals, |make| {
            let mut commands = Vec::new();
            for line in &maker.recipe {
                // Make would object to a broken command only if it had to run it.
                let text = make.expand(line).or_else(|_| make.spend(line.len()).map(|()| line.clone()))?;
                let lines =
                    text.lines().map(|line| line.trim_start_matches(['@', '-', '+', ' ', '\t']).trim_ascii_end());
                commands.extend(lines.filter(|line| !line.is_empty()).map(paths::plain));
            }
            Ok(commands)
        })
    }
}
