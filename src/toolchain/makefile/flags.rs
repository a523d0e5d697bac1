//! The compiler's flags, from the variables that TinyOS's rules pass to it.

use super::doubt::{Line, UNKNOWN};
use super::expansion::{Expander, excerpt};
use super::paths::{Paths, plain};
use super::tinyos::{self, Version};

/// In the order of the compiler's command line.
const VARIABLES: &[&str] = &["OPTFLAGS", "PFLAGS", "NESC_FLAGS", "NESC_PFLAGS", "CFLAGS", "WFLAGS", "LDFLAGS"];
/// Flags whose value may be the next word.
const WITH_VALUE: &[&str] = &["-I", "-D", "-U", "-include", "-iquote", "-isystem", "-idirafter", "-L", "-l", "--param"];
/// The starts of flags that leave what a program does as it is: warnings, optimization, and files for other tools.
const WITHOUT_EFFECT: &str = "-W -w -O -g -v -L -l -pipe -pedantic --param -std=gnu -std=c9 -std=c1 -fPIC -fpic -fgnu89-inline \
    -finline -fno-inline -fno-strict-aliasing -fno-stack-protector -fstack-protector -fomit-frame -fno-omit-frame -fdiagnostics \
    -ffunction-sections -fdata-sections -fcommon -fnesc-no-inline -fnesc-no-debug -fnesc-optimize -fnesc-dump -fnesc-cfile \
    -fnesc-cppdir -fnesc-verbose -fnesc-separator -fnesc-nido -fnesc-simulate -fnesc-include=tos -tossim -docdir -topdir -graphviz \
    -mdisable-hwmul -save-temps";
/// The platform defines them whatever the Makefile says.
const FIXED_MACROS: &[&str] = &["TOSSIM", "PLATFORM_MICAZ", "NESC"];

#[derive(Default)]
pub struct Flags {
    pub folders: Vec<String>,
    pub without_sim: Vec<String>,
    pub defines: Vec<(String, String)>,
    pub headers: Vec<String>,
}

impl Flags {
    pub fn of<R>(make: &mut Expander<R>, version: Option<Version>) -> Result<Self, String> {
        let mut flags = Self::default();
        for (variable, name) in tinyos::MACROS {
            let value = make.value(variable)?;
            let values = value.split_ascii_whitespace().filter(|value| !value.contains(UNKNOWN));
            flags.defines.extend(values.map(|value| (name.to_string(), plain(value))));
        }
        for &variable in VARIABLES {
            let has_sim = version != Some(Version::Main) || ["PFLAGS", "NESC_FLAGS"].contains(&variable);
            let mut words = words(make, variable)?.into_iter();
            while let Some((line, word)) = words.next() {
                let flag = WITH_VALUE.iter().copied().find(|flag| word.starts_with(flag)).unwrap_or_default();
                let is_apart = flag == word;
                let value = if is_apart { words.next().unwrap_or_default().1 } else { word[flag.len()..].to_owned() };
                let whole = excerpt(&if is_apart { format!("{flag} {value}") } else { word });
                if value.contains(UNKNOWN) {
                    make.doubts.retain(|doubt| doubt.line != line);
                    let cause =
                        format!("only make could work out the flag {whole}, so it is left out; pass it with -I or -D");
                    make.warnings.insert(line.doubt(&cause));
                } else if !flags.take(flag, &plain(&value), has_sim) {
                    make.warnings.insert(line.doubt(&format!("the flag {whole} has no effect here")));
                } else if flag == "-I" && !has_sim && has_own_sim(&make.paths, &value) {
                    let cause = format!("these rules search the sim folder of {whole} only if that is in PFLAGS");
                    make.warnings.insert(line.doubt(&cause));
                }
            }
        }
        Ok(flags)
    }

    /// Says whether it is understood. `flag` is one of [`WITH_VALUE`], or else `value` is the whole word.
    fn take(&mut self, flag: &str, value: &str, has_sim: bool) -> bool {
        match flag {
            _ if value.is_empty() => return flag.is_empty(),
            "-I" | "-iquote" | "-isystem" | "-idirafter" => {
                if has_sim && flag == "-I" {
                    self.without_sim.retain(|folder| folder != value);
                } else if !self.folders.iter().any(|folder| folder == value) {
                    self.without_sim.push(value.to_owned());
                }
                self.folders.push(value.to_owned());
            }
            "-D" => {
                let (name, value) = value.split_once('=').unwrap_or((value, "1"));
                self.defines.push((name.to_owned(), value.to_owned()));
            }
            "-U" => {
                self.defines.retain(|(defined, _)| defined != value);
                return !FIXED_MACROS.contains(&value) && !value.starts_with("__");
            }
            "-include" => self.headers.push(value.to_owned()),
            "" => return !value.starts_with("-Wp,") && WITHOUT_EFFECT.split(' ').any(|start| value.starts_with(start)),
            _ => {}
        }
        true
    }
}

/// Whether `folder` has a subfolder `sim`, and is not one of TinyOS's.
fn has_own_sim(paths: &Paths, folder: &str) -> bool {
    let sim = paths.real(folder).and_then(|folder| folder.join("sim").canonicalize().ok());
    sim.is_some_and(|sim| sim.is_dir() && paths.tos.as_ref().is_none_or(|tos| !sim.starts_with(tos)))
}

/// As the shell splits the value of `variable`, each with its line.
fn words<R>(make: &mut Expander<R>, variable: &str) -> Result<Vec<(Line, String)>, String> {
    let (mut words, mut pending) = (Vec::new(), String::new());
    for (line, text) in make.pieces(variable)? {
        pending += &format!("{text} ");
        make.line = line.clone();
        make.spend(pending.len())?;
        if let Some(split) = shlex::split(&without_substitutions(&pending)) {
            // Each is compared with those before it.
            make.spend(split.len().saturating_mul(words.len() + split.len()))?;
            words.extend(split.into_iter().map(|word| (line.clone(), word)));
            pending.clear();
        }
    }
    if pending.is_empty() { Ok(words) } else { Err(format!("a quote in {variable} is not closed")) }
}

/// With what the shell would work out, or take for its own, as [`UNKNOWN`].
fn without_substitutions(text: &str) -> String {
    let (mut result, mut quote, mut rest) = (String::new(), None, text.chars());
    while let Some(c) = rest.next() {
        let starts_word = result.chars().next_back().is_none_or(|last| last.is_ascii_whitespace());
        match (quote, c) {
            (None, '\'' | '"') => quote = Some(c),
            (Some(open), _) if open == c => quote = None,
            _ => {}
        }
        match (quote, c) {
            (Some('\''), _) => result.push(c),
            (_, '\\') => result.extend([c].into_iter().chain(rest.next())),
            (_, '`' | '$') => {
                let end = if c == '`' { Some(c) } else { rest.as_str().starts_with('(').then_some(')') };
                while end.is_some() && rest.next().is_some_and(|c| Some(c) != end) {}
                result.push(UNKNOWN);
            }
            (None, ';' | '|' | '&' | '<' | '>') => result.push(UNKNOWN),
            (None, '#' | '~') if starts_word => result.push(UNKNOWN),
            _ => result.push(c),
        }
    }
    result
}
