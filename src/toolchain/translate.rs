//! From nesC to C.
//!
//! Only the compiler can tell which files it reads. So it runs until it has read none whose state was not taken
//! beforehand: twice as a rule, and more often where the [`View`] has to mend one file before the next is found.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::entry::GENERATED_C;
use super::inputs::Inputs;
use super::tools::{self, Report};
use super::view::{Alias, View};
use super::{Application, Error, diagnosis, sources};

/// What `make micaz sim` tells a program, and how tasks are run here.
const NESC_OPTIONS: &[&str] = &[
    "-DTOSSIM",
    "-DPLATFORM_MICAZ",
    "-DMDWARF_HOST",
    "-fnesc-include=host",
    "-fnesc-separator=__",
    "-fnesc-scheduler=TinySchedulerC,TinySchedulerC.TaskBasic,TaskBasic,TaskBasic,runTask,postTask",
];
/// The compiler names its folders, the components that it reads, and the headers that those include.
const NAMING_INPUTS: &[&str] = &["-fnesc-verbose", "-H"];
const MAX_PASSES: usize = 100;

pub struct Translator<'a> {
    pub nescc: PathBuf,
    pub application: &'a Application,
    /// The root of our own sources.
    pub sources: &'a Path,
    pub options: &'a [&'a str],
    /// Where the C goes. The compiler searches its working folder first, so that must not be the user's.
    pub folder: &'a Path,
}

pub struct Translation {
    pub inputs: Inputs,
    /// Their [`Inputs::state`] before they were read, if the compiler named them.
    pub state: Option<u64>,
}

/// What earlier passes have found to be needed.
struct Mends {
    /// The top-level file, by the name that the compiler needs.
    top: PathBuf,
    aliases: BTreeSet<Alias>,
    /// What the compiler said of a syntax error. That may be a `dbg` with no semicolon, so it is tried again for one.
    first_error: Option<String>,
}

impl Translator<'_> {
    pub fn run(&self) -> Result<Translation, Error> {
        let mut known = Inputs { folders: tools::folders_of_environment(), ..Inputs::default() };
        let mut mends = Mends { top: self.application.top.clone(), aliases: BTreeSet::new(), first_error: None };
        self.rename_top(&mut mends, &self.application.top.file_stem().unwrap_or_default().to_string_lossy());
        for _ in 0..MAX_PASSES {
            let (state, before) = (known.state(), (known.clone(), mends.aliases.len()));
            let view = View::new(self.folder, &known.sources, &mends.aliases)?;
            let report = tools::run(&mut self.command(&view, &mends))?;
            let (search_path, said) = (view.real_paths(&report.search_path), view.real_text(&report.said));

            let find =
                |(asker, name): (PathBuf, String)| Alias::find(&name, &asker, &search_path, &self.application.top);
            mends.aliases.extend(diagnosis::missing_files(&said).filter_map(find));
            if let Some(name) = diagnosis::declared_name(&said, self.application) {
                self.rename_top(&mut mends, name);
            }
            known.extend(self.inputs(&report, &view, &mends.aliases));
            if (&known, mends.aliases.len()) != (&before.0, before.1) {
                continue;
            } else if report.succeeded {
                view.restore_paths_in(&self.folder.join(GENERATED_C))?;
                let state = Some(state).filter(|_| !known.sources.is_empty());
                return Ok(Translation { inputs: known, state });
            } else if state != known.state() {
                mends.first_error = None;
            } else if mends.first_error.is_none() && said.contains("syntax error") {
                mends.first_error = Some(said);
            } else {
                let said = mends.first_error.filter(|_| said.contains("syntax error")).unwrap_or(said);
                return Err(diagnosis::failure(&said, self.application));
            }
        }
        Err(diagnosis::failure(&format!("its files still differ after {MAX_PASSES} readings"), self.application))
    }

    /// The compiler takes the name of the top-level component from that of its file.
    fn rename_top(&self, mends: &mut Mends, name: &str) {
        let top = &self.application.top;
        if let Some(alias) = Alias::find(&format!("{name}.nc"), top, &[], top) {
            mends.top = alias.path();
            mends.aliases.insert(alias);
        }
    }

    fn command(&self, view: &View, mends: &Mends) -> Command {
        let Application { folders, libraries, headers, .. } = self.application;
        let platform: Vec<_> = sources::FOLDERS.iter().map(|folder| self.sources.join(folder)).collect();
        let mut command = Command::new(&self.nescc);
        command.current_dir(self.folder).args(["-fgnu89-inline", "-conly", "-fsyntax-only"]);
        command.arg(format!("-fnesc-cfile={GENERATED_C}")).args(NESC_OPTIONS).args(NAMING_INPUTS);
        let slots: Vec<_> = self.application.replacements().iter().map(|folder| self.sources.join(folder)).collect();
        let (own, others) = folders.split_at(folders.len().min(1));
        let searched = own.iter().chain(&slots).chain(others).chain(&platform).chain(libraries);
        command.args(searched.map(|folder| format!("-I{}", view.path(folder).display()))).args(view.options());
        command.args(self.application.defines.iter().map(|(name, value)| format!("-D{name}={value}")));
        command.args(headers.iter().flat_map(|header| ["-include".into(), view.path(header)]));
        command.args(mends.first_error.as_ref().map(|_| "-DHOST_DBG_NEEDS_NO_SEMICOLON"));
        command.args(self.options).arg(view.path(&mends.top));
        command
    }

    fn inputs(&self, report: &Report, view: &View, aliases: &BTreeSet<Alias>) -> Inputs {
        let mut sources = view.real_paths(&report.inputs.sources);
        sources.retain(|source| aliases.iter().all(|alias| alias.path() != *source));
        let folders = view.real_paths(&report.search_path);
        // The compiler's own parts lie beside its header.
        let own = sources.iter().find(|source| source.ends_with("nesc_nx.h")).and_then(|header| header.parent());
        let parts = own.into_iter().flat_map(fs::read_dir).flatten().flatten().map(|entry| entry.path());
        Inputs {
            tools: parts.chain([self.nescc.clone()]).collect(),
            sources: sources.into_iter().collect(),
            folders: folders.into_iter().collect(),
            misspelt: aliases.iter().map(|alias| alias.name.clone()).collect(),
        }
    }
}
