//! The reader of Makefiles against GNU make, on Makefiles that are drawn at random.

use std::fs;
use std::path::Path;
use std::process::Command;

use mdwarf::toolchain::Makefile;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// What TinyOS's rules come to: the goal `micaz` runs the compiler with the flags.
const RULES: &str = ".PHONY: micaz sim sim-exe\nmicaz: sim-exe\nsim:\n\t@:\nsim-exe:\n\t@printf '%s\\n' $(CFLAGS)\n";
const VARIABLES: usize = 5;
const WORDS: &[&str] =
    &["a", "b", "ab", "a.c", "lib/b.h", "lib/", "./x", "../y.z/w", "1", "2", "micaz", "lib/*.h", "*/", "l?b"];
const CALLS: &str = "$(subst W,T,T); $(patsubst P,P,T); $(strip T); $(findstring W,T); $(filter P P,T); \
    $(filter-out P,T); $(sort T); $(word N,T); $(wordlist N,N,T); $(words T); $(firstword T); \
    $(lastword T); $(dir T); $(notdir T); $(suffix T); $(basename T); $(addprefix T,T); \
    $(addsuffix W,T); $(join T,T); $(wildcard W W); $(abspath W W); $(realpath W); \
    $(notdir $(CURDIR)); $(if T,T,T); $(if $(filter W,T) ,T); $(or $(filter W,T), T); $(and T,T); \
    $(foreach x,T,$x-T); $(call pair,T,T); $(call first,T,T); $(call subst,W,W,T); $(MAKECMDGOALS); \
    $(lastword $(MAKEFILE_LIST)); $(shell pwd); $(UNSET)";

struct Author {
    random: Xoshiro256PlusPlus,
    /// Whether it may write what only make can work out.
    uses_shell: bool,
}

impl Author {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices.choose(&mut self.random).unwrap()
    }

    /// It refers only to the variables before `below`, so that none refers to itself.
    fn text(&mut self, below: usize, depth: u8) -> String {
        let mut text = self.term(below, depth);
        for _ in 0..self.random.random_range(0..3) {
            text += self.pick(&[" ", " ", "  ", "", " \\\n   "]);
            text += &self.term(below, depth);
        }
        text
    }

    fn term(&mut self, below: usize, depth: u8) -> String {
        let form = match self.random.random_range(0..10) {
            0..3 if below > 0 => self.pick(&["$(V)", "${V}", "$(V:.c=.o)", "$(V:a%=%x)", "$(origin V)", "$(flavor V)"]),
            3..7 if depth > 0 => self.pick(&CALLS.split("; ").collect::<Vec<_>>()),
            7 if self.uses_shell && self.random.random_bool(0.3) => "$(shell echo W)",
            _ => "W",
        };
        self.fill(form, below, depth.saturating_sub(1))
    }

    /// A capital that stands alone is a variable, a text, a word, a pattern or a number.
    fn fill(&mut self, form: &str, below: usize, depth: u8) -> String {
        let parts = form.split_inclusive(|c: char| !c.is_ascii_alphabetic());
        let fill = |part: &str| {
            let (word, rest) = part.split_at(part.trim_end_matches(|c: char| !c.is_ascii_alphabetic()).len());
            let filled: String = match word {
                "V" => format!("V{}", self.random.random_range(0..below)),
                "T" => self.text(below, depth),
                "W" => self.pick(WORDS).into(),
                "P" => self.pick(&["%", "a%", "%.c", "lib/%.h", "a", "b"]).into(),
                "N" => self.pick(&["1", "2", "3"]).into(),
                _ => word.into(),
            };
            filled + rest
        };
        parts.map(fill).collect()
    }

    fn assignment(&mut self) -> String {
        let variable = self.random.random_range(0..VARIABLES);
        let operator = self.pick(&["=", " = ", " := ", " ::= ", "+=", " += ", " += ", " ?= "]);
        let value = if self.random.random_bool(0.1) { String::new() } else { self.text(variable, 2) };
        format!("V{variable}{operator}{value}")
    }

    fn statement(&mut self, depth: u8) -> String {
        let assignment = self.assignment();
        let variable = self.random.random_range(0..VARIABLES);
        match self.random.random_range(0..20) {
            0..3 if depth > 0 => {
                let mut lines = vec![self.condition(), self.statement(depth - 1)];
                if self.random.random() {
                    lines.extend([format!("else {}", self.condition()), self.statement(depth - 1)]);
                }
                format!("{}\nelse # otherwise\n{}\n  endif", lines.join("\n"), self.statement(depth - 1))
            }
            3 => format!("{} {assignment}", self.pick(&["override", "export", "export override"])),
            4 => format!("{assignment}{}", self.pick(&[" # a comment", "# a \\\nlong comment", " ", " \\# b"])),
            5 => format!("$(eval {assignment})"),
            6 => format!("$(foreach x,a b,$(eval $(call add,V{variable},$x)))"),
            7 => format!("define V{variable} {}\n{}\nendef", self.pick(&["", "=", ":=", "+="]), self.text(variable, 1)),
            8 => format!("{} V{variable}", self.pick(&["undefine", "override undefine", "export", "unexport"])),
            9 => format!("{}: {assignment}", self.pick(&["micaz", "sim-exe", "other", "mic%", "telosb micaz"])),
            10 => format!(
                "rule{}: a.c\n\t{assignment}\n\n# still its recipe\n\tV0 = command",
                self.random.random::<u32>()
            ),
            11 => self.pick(&["include lib/more.mk", "-include none.mk", "include lib/*.mk"]).into(),
            12 => self.fill("CFLAGS += -DEARLY='T'", VARIABLES, 1),
            13 => self.fill("CFLAGS := $(CFLAGS) -D NOW='$(V)'", VARIABLES, 1),
            _ => format!("{}{assignment}", self.pick(&["", "", "  ", "\t"])),
        }
    }

    fn condition(&mut self) -> String {
        let forms = [
            "ifdef V",
            "ifndef V",
            "ifeq ($(V),W)",
            "ifeq ($(V) , )",
            "ifneq ( T,T)",
            "ifeq 'T' \"T\"",
            "ifneq ($(filter W,T),)",
        ];
        let form = self.pick(&forms);
        self.fill(form, VARIABLES, 1)
    }

    fn makefile(&mut self) -> String {
        let mut lines =
            vec!["pair = $(2)+$1\nfirst = $(call pair,$1)\ndefine add\n$1 += $2\nLAST := $$($1)\nendef".into()];
        lines.extend((0..12).map(|_| self.statement(2)));
        lines.extend((0..VARIABLES).map(|at| format!("CFLAGS += -DV{at}='[$(V{at})]'")));
        lines.join("\n") + "\nCFLAGS += -DLAST='$(LAST)'\nMAKERULES = rules.mk\ninclude $(MAKERULES)\n"
    }
}

fn defines_by_make(folder: &Path) -> Vec<(String, String)> {
    let mut make = Command::new("make");
    let output =
        make.args(["-s", "micaz", "sim"]).current_dir(folder).env_remove("CFLAGS").env("LC_ALL", "C").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let flags = String::from_utf8(output.stdout).unwrap();
    let definitions = flags.lines().filter_map(|flag| flag.trim_start_matches("-D").split_once('='));
    definitions.map(|(name, value)| (name.into(), value.into())).collect()
}

#[test]
#[ignore = "needs GNU make: run scripts/test"]
fn a_makefile_means_what_it_does_to_make_or_is_warned_of() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::create_dir(folder.join("lib")).unwrap();
    let more = "V0 += $(dir $(lastword $(MAKEFILE_LIST)))\n";
    for (name, text) in [("rules.mk", RULES), ("lib/more.mk", more), ("lib/b.h", ""), ("lib/a.h", ""), ("a.c", "")] {
        fs::write(folder.join(name), text).unwrap();
    }
    let count = std::env::var("MDWARF_MAKEFILES").map_or(500, |count| count.parse().unwrap());
    let (mut warned, mut wrong) = (0, Vec::new());
    for seed in 0..count {
        let uses_shell = seed % 4 == 0;
        let text = Author { random: SeedableRng::seed_from_u64(seed), uses_shell }.makefile();
        fs::write(folder.join("Makefile"), &text).unwrap();
        let (ours, expected) = (Makefile::in_folder(folder).unwrap().unwrap(), defines_by_make(folder));
        let warnings: Vec<_> = ours.warnings.iter().filter(|it| !it.starts_with("the environment")).collect();
        warned += u64::from(!warnings.is_empty());
        let may_warn = uses_shell || text.contains("mic%:");
        let is_right = if warnings.is_empty() { ours.defines == expected } else { may_warn };
        if !is_right {
            wrong.push(format!("seed {seed}:\n{text}\nours {:?}\nmake {expected:?}\n{warnings:?}", ours.defines));
        }
    }
    assert!(
        wrong.is_empty(),
        "{} differ, as this does:\n{}",
        wrong.len(),
        wrong.iter().min_by_key(|it| it.len()).unwrap()
    );
    assert!((1..count / 2).contains(&warned), "most must be compared, and {warned} were only warned of");
}
