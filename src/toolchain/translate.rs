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
    pub defines: &'a [&'a str],
    /// Where the C goes. The compiler searches its working folder first, so that must not be the user's.
    pub folder: &'a Path,
}

pub struct Translation {
    pub inputs: Inputs,
    /// Their [`Inputs::state`] before they were read, if the compiler named them.
    pub state: Option<u64>,
}

impl Translator<'_> {
    pub fn run(&self) -> Result<Translation, Error> {
        let Application { top, .. } = self.application;
        let mut known = Inputs { folders: tools::folders_of_environment(), ..Inputs::default() };
        let mut aliases = BTreeSet::new();
        for _ in 0..MAX_PASSES {
            let (state, before) = (known.state(), (known.clone(), aliases.len()));
            let view = View::new(self.folder, &known.sources, &aliases)?;
            let report = tools::run(&mut self.command(&view))?;
            let (search_path, said) = (view.real_paths(&report.search_path), view.real_text(&report.said));

            let missing = diagnosis::missing_files(&said);
            aliases.extend(missing.filter_map(|(asker, name)| Alias::find(&name, &asker, &search_path, top)));
            known.extend(self.inputs(&report, &view, &aliases));
            if (&known, aliases.len()) != (&before.0, before.1) {
                continue;
            } else if !report.succeeded && state == known.state() {
                return Err(diagnosis::failure(&said, self.application));
            } else if report.succeeded {
                view.restore_paths_in(&self.folder.join(GENERATED_C))?;
                let state = Some(state).filter(|_| !known.sources.is_empty());
                return Ok(Translation { inputs: known, state });
            }
        }
        Err(diagnosis::failure(&format!("its files still differ after {MAX_PASSES} readings"), self.application))
    }

    fn command(&self, view: &View) -> Command {
        let Application { top, folders, libraries, .. } = self.application;
        let platform: Vec<_> = sources::FOLDERS.iter().map(|folder| self.sources.join(folder)).collect();
        let mut command = Command::new(&self.nescc);
        command.current_dir(self.folder).args(["-fgnu89-inline", "-conly", "-fsyntax-only"]);
        command.arg(format!("-fnesc-cfile={GENERATED_C}")).args(NESC_OPTIONS).args(NAMING_INPUTS);
        let searched = folders.iter().chain(&platform).chain(libraries);
        command.args(searched.map(|folder| format!("-I{}", view.path(folder).display()))).args(view.options());
        command.args(self.application.defines.iter().map(|(name, value)| format!("-D{name}={value}")));
        command.args(self.defines).arg(view.path(top));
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
