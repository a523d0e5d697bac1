//! What TinyOS's own rules do for `make micaz sim`. They are not read, since they are for its own platforms.

use std::path::PathBuf;

use super::expansion::{Expander, excerpt};
use super::paths::{self, TOS};
use super::syntax::{Assignment, Operator};
use super::variables::Origin;

/// The compiler runs for the last of these, on behalf of the others.
pub const BUILD_TARGETS: [&str; 3] = ["sim", "micaz", "sim-exe"];
/// The variables that name what is made before the compiler runs.
pub const PREREQUISITES: &[&str] = &["BUILD_EXTRA_DEPS", "TOSMAKE_PRE_EXE_DEPS"];
/// The variables that may say where `tos` is, and the way there from each.
pub const TREES: &[(&str, &str)] =
    &[("TINYOS_OS_DIR", ""), ("TOSDIR", ""), ("TINYOS_ROOT_DIR", "/tos"), ("TOSROOT", "/tos")];
/// The variables that the rules turn into macros.
pub const MACROS: &[(&str, &str)] = &[
    ("MSG_SIZE", "TOSH_DATA_LENGTH"),
    ("DEFAULT_LOCAL_GROUP", "DEFINED_TOS_AM_GROUP"),
    ("CC2420_CHANNEL", "CC2420_DEF_CHANNEL"),
];
/// Variables that change the build in ways that are not followed.
const UNHEEDED: &[&str] = &[
    "CPATH",
    "C_INCLUDE_PATH",
    "NESCPATH",
    "NESC_SCHEDULER",
    "SIM_ADDITIONAL_OBJS",
    "TINYOS_ROOT_DIR_ADDITIONAL",
    "TOSMAKE_PFLAGS_STD_INCLUDE",
];
/// Goals that leave the program as it is.
const PLAIN_GOALS: &[&str] = &["micaz", "sim", "sim-sf", "docs", "savepp", "verbose", "wiring", "nowiring"];

#[derive(Clone, Copy, PartialEq)]
pub enum Version {
    /// 2.1.2 and before, whose Makefiles include `$(MAKERULES)`.
    Released,
    Main,
}

/// Which rules the file `word` has, if they are TinyOS's.
pub fn rules_in<R>(make: &mut Expander<R>, word: &str) -> Option<Version> {
    let mut is = |text: &str| make.aside(|make| make.expand(text)).is_ok_and(|value| value.trim_ascii() == word);
    let (is_released, is_main) = (is("$(MAKERULES)"), is("$(strip $(TINYOS_ROOT_DIR))/Makefile.include"));
    let path = make.paths.real(word).filter(|path| path.is_file());
    let is_tinyos = |sign: &str| path.as_ref().is_none_or(|path| path.with_file_name(sign).is_file());
    if is_released || (word.ends_with("Makerules") && is_tinyos("Makedefaults")) {
        return Some(Version::Released);
    }
    let is_in_a_tree = path.is_some() && word.ends_with("Makefile.include") && is_tinyos("support/make/Makerules");
    (is_main || is_in_a_tree).then_some(Version::Main)
}

/// Sets what the rules set. Without a `version`, the Makefile has ended and has not included them.
pub fn apply_rules<R>(make: &mut Expander<R>, version: Option<Version>) -> Result<(), String> {
    let mut set = |name, operator, value| set(make, name, operator, value);
    set("PLATFORM", Operator::Recursive, "micaz")?;
    set("GOALS", Operator::Append, "micaz sim")?;
    if version == Some(Version::Main) {
        set("TARGET", Operator::Recursive, "micaz")?;
    }
    if version.is_some() {
        ["BUILDDIR", "TOSMAKE_BUILD_DIR"]
            .iter()
            .try_for_each(|name| set(name, Operator::Recursive, "simbuild/micaz"))?;
        ["NESC_PFLAGS", "OPTFLAGS", "WFLAGS"].iter().try_for_each(|name| set(name, Operator::Recursive, ""))?;
    }
    Ok(())
}

pub fn set<R>(make: &mut Expander<R>, name: &str, operator: Operator, value: &str) -> Result<(), String> {
    make.assign(name, Assignment { operator, value, ..Assignment::default() }, None)
}

/// Where `tos` may be.
pub fn trees<R>(make: &mut Expander<R>) -> Vec<PathBuf> {
    let tree = |&(name, rest): &(&str, &str)| {
        let value =
            make.aside(|make| make.value(name)).ok().filter(|it| !it.trim_ascii().is_empty() && !it.contains(TOS))?;
        Some(paths::plain(&format!("{}{rest}", value.trim_ascii())).into())
    };
    TREES.iter().filter_map(tree).collect()
}

pub fn locate<R>(make: &mut Expander<R>) {
    let (trees, folder) = (trees(make), make.paths.folder.as_ref());
    make.paths.tos = trees.iter().find_map(|tos| folder?.join(tos).canonicalize().ok());
}

/// Warns of variables that would change the build in other ways than through its flags.
pub fn warn_of_settings<R>(make: &mut Expander<R>) -> Result<(), String> {
    for &name in UNHEEDED.iter().chain(&["GOALS", "MAKEFLAGS"]) {
        // The compilers themselves see the environment's paths.
        if make.variables.get(name).is_none_or(|it| it.origin == Origin::Environment && name.ends_with("PATH")) {
            continue;
        }
        for (line, text) in make.pieces(name)? {
            let matters = |word: &&str| match name {
                "GOALS" => !PLAIN_GOALS.contains(word),
                "MAKEFLAGS" => {
                    line.number > 0 && (["-e", "e"].contains(word) || (word.contains('=') && !word.starts_with('-')))
                }
                _ => true,
            };
            if let Some(word) = text.split_ascii_whitespace().find(matters) {
                make.warnings.insert(line.doubt(&format!("{} in {name} has no effect here", excerpt(word))));
            }
        }
    }
    Ok(())
}
