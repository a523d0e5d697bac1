//! Runs the compilers: nesC to C, and that C with a driver to a program.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::cache::Cache;
use super::{Application, Error, Program, Target, diagnosis, inputs, sources};

/// What `make micaz sim` tells a program, and how tasks are run here.
const NESC_OPTIONS: &[&str] = &[
    "-DTOSSIM",
    "-DPLATFORM_MICAZ",
    "-DMDWARF_HOST",
    "-fnesc-include=host",
    "-fnesc-separator=__",
    "-fnesc-scheduler=HostSchedulerP,HostTask,HostTask,HostTask,run,schedule",
];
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
/// With this, even a program that reads what it never set runs the same every time.
const ZEROED_LOCALS: &str = "-ftrivial-auto-var-init=zero";

/// Builds applications, and keeps the results.
#[derive(Clone, Debug)]
pub struct Toolchain {
    cache: Cache,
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
        Ok(Self { sources: cache.sources()?, cache })
    }

    /// The reference mote, `nesc/app`.
    pub fn reference(&self) -> Result<Application, Error> {
        Application::at(&self.sources.join("nesc/app"))
    }

    /// The program for `application`. It is compiled only if no earlier build had the same sources and options.
    pub fn build(&self, application: &Application, target: Target) -> Result<Program, Error> {
        let mut hasher = DefaultHasher::new();
        (env!("CARGO_PKG_VERSION"), &self.sources, application, target, target.recipe()).hash(&mut hasher);
        inputs::reachable_from(&application.searched().collect::<Vec<_>>())?.hash(&mut hasher);
        let folder = self.cache.entry(&format!("mote-{:016x}", hasher.finish()), |folder| {
            Build { toolchain: self, application, target, folder }.run()
        })?;
        Ok(Program { path: folder.join("mote"), target, application: application.clone() })
    }

    fn nescc(&self) -> Command {
        let mut command = Command::new("bash");
        command.arg(self.sources.join("scripts/nescc")).env("MDWARF_NESCC_HOME", self.cache.compiler());
        command
    }

    /// The script says what it is doing, or why it cannot.
    fn ensure_nescc(&self) -> Result<(), Error> {
        match self.nescc().arg("--ensure").stdin(Stdio::null()).stdout(Stdio::null()).status() {
            Ok(status) if status.success() => Ok(()),
            Ok(_) => Err(Error::NoCompiler("there is no nesC compiler that works".into())),
            Err(cause) => Err(Error::NoCompiler(format!("cannot run bash, which sets up the nesC compiler: {cause}"))),
        }
    }
}

struct Build<'a> {
    toolchain: &'a Toolchain,
    application: &'a Application,
    target: Target,
    folder: &'a Path,
}

impl Build<'_> {
    fn run(&self) -> Result<(), Error> {
        let recipe = self.target.recipe();
        let compiler = || {
            let mut command = Command::new(recipe.compiler);
            command.current_dir(self.folder).args(EVERY_C_FILE);
            command
        };
        let zeroes_locals = self.execute(compiler().args([ZEROED_LOCALS, "-fsyntax-only", "-xc", "-"]))?.is_ok();
        if self.target == Target::Fuzzer {
            self.prepare_for_libfuzzer(compiler())?;
        }
        self.toolchain.ensure_nescc()?;
        tracing::info!("compiling {}", self.application.name());
        self.step(&mut self.translation(recipe.defines))?;
        let zeroing = zeroes_locals.then_some(ZEROED_LOCALS);
        self.step(compiler().args(OLD_C).args(recipe.mote).args(zeroing).args(["-c", "mote.c"]))?;

        let driver = self.toolchain.sources.join("nesc/host/driver");
        if let Some(renames) = recipe.renames {
            self.step(
                Command::new("objcopy")
                    .arg("--redefine-syms")
                    .arg(driver.join(renames))
                    .arg(self.folder.join("mote.o")),
            )?;
        }
        let parts = || recipe.driver.iter().chain(&["libc", "memory", "warnings"]);
        let files = parts().map(|part| driver.join(format!("{part}.c")));
        self.step(compiler().args(["-O2", "-c"]).args(recipe.defines).args(files))?;
        let mut link = compiler();
        link.args(recipe.link).arg("-T").arg(driver.join("memory.ld"));
        link.args(parts().map(|part| format!("{}.o", part.trim_start_matches("fuzz/"))));
        self.step(link.args(["mote.o", "-lm", "-o", "mote"]))?;
        let program = self.folder.join("mote");
        Program::label(&program, self.target, self.application).map_err(Error::at(&program))
    }

    fn prepare_for_libfuzzer(&self, mut clang: Command) -> Result<(), Error> {
        let write = |name, text: &str| std::fs::write(self.folder.join(name), text).map_err(Error::at(self.folder));
        write("platform.txt", &sources::machinery())?;
        write("trial.c", "int LLVMFuzzerTestOneInput(const char* bytes, unsigned long length) { return 0; }")?;
        clang.args([
            "-fsanitize=address,undefined,fuzzer",
            "-fsanitize-coverage=trace-loads",
            "trial.c",
            "-o",
            "/dev/null",
        ]);
        self.execute(&mut clang)?.map_err(|said| {
            let said = diagnosis::printable(said.lines().next().unwrap_or_default());
            Error::NoCompiler(format!(
                "clang is older than 14, or lacks libFuzzer's runtime ({said}); {}",
                cure("clang")
            ))
        })
    }

    /// From nesC to `mote.c`. The compiler searches its working folder first, so that must not be the user's.
    fn translation(&self, defines: &[&str]) -> Command {
        let Application { top, folders, libraries, .. } = self.application;
        let platform: Vec<_> = sources::FOLDERS.iter().map(|folder| self.toolchain.sources.join(folder)).collect();
        let mut command = self.toolchain.nescc();
        command.current_dir(self.folder).args(["-conly", "-fsyntax-only", "-fnesc-cfile=mote.c"]).args(NESC_OPTIONS);
        command.args(folders.iter().chain(&platform).chain(libraries).map(|folder| format!("-I{}", folder.display())));
        command.args(self.application.defines.iter().map(|(name, value)| format!("-D{name}={value}")));
        command.args(defines).arg(top);
        command
    }

    fn step(&self, command: &mut Command) -> Result<(), Error> {
        self.execute(command)?.map_err(|said| Error::Compile {
            application: self.application.name(),
            causes: diagnosis::explain(&said, self.application),
        })
    }

    /// The inner error is what a compiler said as it failed.
    fn execute(&self, command: &mut Command) -> Result<Result<(), String>, Error> {
        tracing::debug!("running {command:?}");
        let output = command.env("LC_ALL", "C").stdin(Stdio::null()).output().map_err(|cause| {
            let name = command.get_program().display();
            Error::NoCompiler(match cause.kind() {
                ErrorKind::NotFound => format!("{name} is not installed; {}", cure(&name.to_string())),
                _ => format!("cannot run {name}: {cause}"),
            })
        })?;
        let said = String::from_utf8_lossy(&output.stderr);
        said.lines().for_each(|line| tracing::debug!("{}", diagnosis::printable(line)));
        Ok(if output.status.success() { Ok(()) } else { Err(said.into_owned()) })
    }
}

fn cure(tool: &str) -> String {
    let packages = match tool {
        "clang" => "clang libclang-rt-dev g++",
        "objcopy" => "binutils",
        other => other,
    };
    format!("on Debian or Ubuntu: apt-get install {packages}")
}
