//! Runs the compilers: nesC to C, and that C with a driver to a program.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;

use super::cache::{self, Cache};
use super::inputs::{self, Inputs};
use super::translate::{Translation, Translator};
use super::{
    Application, Error, Place, Program, Target, diagnosis, entry, formats, libc, rebase, sources, tools, variables,
};

/// How often a build starts over because what it read has changed meanwhile.
const MAX_RESTARTS: usize = 2;

/// nesC's output is C of its own time, which newer compilers would refuse.
pub(crate) const OLD_C: &[&str] = &[
    "-std=gnu99",
    "-fgnu89-inline",
    "-w",
    "-Wno-implicit-function-declaration",
    "-Wno-implicit-int",
    "-Wno-incompatible-pointer-types",
    "-Wno-int-conversion",
    "-Wno-return-type",
    // It drops unused declarations, even that of `fclose`, which this attribute of `fopen` names.
    "-D__malloc__(...)=",
];
const EVERY_C_FILE: &[&str] = &["-fPIC", "-fvisibility=hidden", "-fno-strict-aliasing", "-fno-common"];
/// The compiler names the headers that it reads, and the linker its files.
const NAMING_INPUTS: &[&str] = &["-H", "-Wl,--trace"];
/// With this, even a program that reads what it never set runs the same every time.
const ZEROED_LOCALS: &str = "-ftrivial-auto-var-init=zero";

/// Builds applications, and keeps the results.
#[derive(Clone, Debug)]
pub struct Toolchain {
    cache: Cache,
    /// Where the cache keeps its copy of our sources.
    sources: PathBuf,
}

impl Toolchain {
    /// One whose cache is the folder that `MDWARF_CACHE` names, or else `mdwarf` in the user's cache folder.
    pub fn new() -> Result<Self, Error> {
        Self::with(Cache::of_user()?)
    }

    /// One whose cache is `folder`.
    pub fn with_cache(folder: &Path) -> Result<Self, Error> {
        Self::with(Cache::at(folder)?)
    }

    fn with(cache: Cache) -> Result<Self, Error> {
        if !cfg!(target_os = "linux") {
            return Err(Error::NoCompiler("nesC applications are built on Linux only; on Windows, use WSL".into()));
        }
        Ok(Self { sources: cache.sources(), cache })
    }

    /// A folder in the cache for what the Python package makes of scripts. Its files go after two weeks.
    pub fn script_cache(&self) -> Result<PathBuf, Error> {
        self.cache.scripts()
    }

    /// The reference mote, `nesc/app`.
    pub fn reference(&self) -> Result<Application, Error> {
        // A build checks the files that it reads, so only those that say what to build are checked here.
        let is_needed = |name: &str| [".mk", "/app/", "/examples/", "/experiment/"].iter().any(|it| name.contains(it));
        if sources::has_intact(&self.sources, is_needed) {
            cache::mark_used(&self.sources);
        } else {
            self.cache.ensure_sources()?;
        }
        Application::at(&self.sources.join("nesc/app"))
    }

    /// The program for `application`. It is compiled only if no earlier build had the same inputs, options and compilers.
    pub fn build(&self, application: &Application, target: Target) -> Result<Program, Error> {
        let options = (env!("CARGO_PKG_VERSION"), &self.sources, application, target, target.recipe());
        let request = || format!("mote-{:016x}-", inputs::digest((&options, tools::identity())));
        let mut restarts = 0;
        let (folder, inputs) = loop {
            let asked = request();
            let kept = || entry::find(&self.cache, &asked);
            if let Some(found) = kept() {
                break found;
            }
            if self.cache.ensure_sources()?
                && let Some(found) = kept()
            {
                break found;
            }
            let draft = self.cache.draft()?;
            let build = Build { toolchain: self, application, target, folder: draft.path(), read: Inputs::default() };
            let (inputs, digest) = build.run()?;
            let digest = digest.filter(|_| request() == asked && sources::is_intact(&self.sources));
            if digest.is_some() || restarts == MAX_RESTARTS {
                break (entry::keep(&self.cache, &asked, draft, &inputs, digest)?, inputs);
            }
            restarts += 1;
        };
        for (own, used) in inputs.passed_over(&application.folders) {
            let name = used.file_name().unwrap_or_default().display();
            tracing::warn!("{} does not replace {name}, since their names differ in case", Place::shown(&own));
        }
        Ok(Program { path: folder.join(entry::PROGRAM), target, application: application.clone() })
    }
}

struct Build<'a> {
    toolchain: &'a Toolchain,
    application: &'a Application,
    target: Target,
    folder: &'a Path,
    /// What the steps after the translation have read.
    read: Inputs,
}

impl Build<'_> {
    /// Returns what was read, and its digest unless any of it has changed since.
    fn run(mut self) -> Result<(Inputs, Option<u64>), Error> {
        let started = SystemTime::now();
        let Translation { inputs: translated, state } = self.compile()?;
        self.read.sources.retain(|source| !translated.sources.contains(source));
        let mut all = translated.clone();
        all.extend(self.read.clone());
        let digest = all.digest();
        let is_settled = state == Some(translated.state()) && !self.read.changed_since(started);
        Ok((all, digest.filter(|_| is_settled)))
    }

    fn compile(&mut self) -> Result<Translation, Error> {
        let (mut recipe, folder) = (self.target.recipe(), self.folder);
        let compiler = || {
            let mut command = Command::new(recipe.compiler);
            command.current_dir(folder).args(EVERY_C_FILE).args(NAMING_INPUTS);
            command
        };
        for part in ["cc1", "as", "ld"] {
            self.step(compiler().arg(format!("-print-prog-name={part}")))?;
        }
        let zeroes_locals = tools::run(compiler().args([ZEROED_LOCALS, "-fsyntax-only", "-xc", "-"]))?.succeeded;
        if self.target == Target::Fuzzer {
            self.prepare_for_libfuzzer(compiler())?;
        }
        let Toolchain { cache, sources } = self.toolchain;
        let nescc = tools::nescc(&sources.join("scripts/nescc"), &cache.compiler())?;
        tracing::info!("compiling {}", self.application.name());
        let options = &[recipe.defines, if recipe.lists_variables() { &variables::NESC_OPTIONS } else { &[] }].concat();
        let translation = Translator { nescc, application: self.application, sources, options, folder }.run()?;
        let (generated, driver) = (folder.join(entry::GENERATED_C), sources.join("nesc/host/driver"));
        let listed = recipe.lists_variables().then(|| variables::append_list(&generated, sources));
        let globals = listed.transpose().map_err(Error::at(folder))?.unwrap_or_default();
        let code = std::fs::read(&generated).map_err(Error::at(folder))?;
        let mut compile_mote = |code: &[u8], header: Option<PathBuf>| {
            std::fs::write(&generated, formats::annotated(code)).map_err(Error::at(folder))?;
            let mut command = compiler();
            command.args(OLD_C).args(recipe.optimization).args(recipe.mote).args(libc::no_builtins());
            command.args(zeroes_locals.then_some(ZEROED_LOCALS));
            command.args(header.into_iter().flat_map(|header| ["-include".into(), header]));
            self.step(command.args(["-c", entry::GENERATED_C]))
        };
        // C that is too unusual to be rebased still runs, and a mistake is reported in the user's own words.
        let rebased = recipe.rebases.then(|| rebase::rebased(&code, &globals)).flatten();
        if rebased.is_none_or(|code| compile_mote(&code, Some(driver.join("rebased.h"))).is_err()) {
            compile_mote(&code, None)?;
            if std::mem::take(&mut recipe.rebases) {
                tracing::info!("its C is unusual, so its variables are copied at each switch of mote, which is slower");
            }
        }

        self.step(&mut libc::replacement(&driver, recipe.renames, &self.folder.join("mote.o")))?;
        let parts = || recipe.parts();
        let files = parts().map(|part| driver.join(format!("{part}.c")));
        self.step(compiler().args(["-O2", "-c"]).args(recipe.defines).args(files))?;
        let mut link = compiler();
        link.args(recipe.link).arg("-T").arg(driver.join("memory.ld"));
        link.args(parts().map(|part| format!("{}.o", part.trim_start_matches("fuzz/"))));
        self.step(link.args(["mote.o", "-lm", "-o", entry::PROGRAM]))?;
        let program = self.folder.join(entry::PROGRAM);
        Program::label(&program, self.target, self.application).map_err(Error::at(&program))?;
        Ok(translation)
    }

    fn prepare_for_libfuzzer(&self, mut clang: Command) -> Result<(), Error> {
        let write = |name, text: &str| std::fs::write(self.folder.join(name), text).map_err(Error::at(self.folder));
        write("platform.txt", &sources::machinery())?;
        write("trial.c", "int LLVMFuzzerTestOneInput(const char* bytes, unsigned long length) { return 0; }")?;
        // The program itself is linked over this later.
        clang.args(["-fsanitize=address,undefined,fuzzer", "-fsanitize-coverage=trace-loads", "trial.c"]);
        let report = tools::run(clang.args(["-o", entry::PROGRAM]))?;
        if report.succeeded {
            return Ok(());
        }
        let said = diagnosis::printable(report.said.lines().next().unwrap_or_default());
        let cure = tools::cure("clang");
        Err(Error::NoCompiler(format!("clang is older than 14, or lacks libFuzzer's runtime ({said}); {cure}")))
    }

    fn step(&mut self, command: &mut Command) -> Result<(), Error> {
        let report = tools::run(command)?;
        self.read.extend(report.inputs);
        if report.succeeded { Ok(()) } else { Err(diagnosis::failure(&report.said, self.application)) }
    }
}
