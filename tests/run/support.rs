//! Small applications, and the binary that runs them.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use serde_json::Value;

/// With the checkout's compiler, and nothing of the user's.
pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mdwarf"));
    command.args(arguments.split_whitespace()).env("MDWARF_CACHE", concat!(env!("CARGO_MANIFEST_DIR"), "/target"));
    for name in ["TOSDIR", "TOSROOT", "TINYOS_ROOT_DIR", "TINYOS_OS_DIR", "MDWARF_MOTE", "MOTECOM"] {
        command.env_remove(name);
    }
    command
}

#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    #[track_caller]
    pub fn success(self) -> Self {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn fails(self, code: i32, cause: &str) -> Self {
        assert!(self.code == Some(code) && self.stderr.contains(cause), "expected {code} and {cause:?}: {self:#?}");
        self
    }

    pub fn objects(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// A figure of the table, in the row of a node or of `all`.
    pub fn tally(&self, node: &str, column: &str) -> u64 {
        let row = |first| self.stderr.lines().find(|line| line.split_whitespace().next() == Some(first)).unwrap();
        let from_the_right = row("node").split_whitespace().rev().position(|head| head == column).unwrap();
        row(node).split_whitespace().nth_back(from_the_right).unwrap().parse().unwrap()
    }
}

/// A working folder of a test's own, with the examples in it. Its path is the same each time, and so are its builds.
pub struct Bench(pub PathBuf);

impl Bench {
    pub fn new(name: &str) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("benches").join(name);
        if folder.exists() {
            fs::remove_dir_all(&folder).unwrap();
        }
        fs::create_dir_all(&folder).unwrap();
        for (name, path) in ["Counter", "Collector", "Gateway"].map(|name| (name, format!("nesc/examples/{name}"))) {
            std::os::unix::fs::symlink(std::path::absolute(path).unwrap(), folder.join(name)).unwrap();
        }
        Self(folder)
    }

    pub fn write(&self, name: &str, text: &str) -> &Self {
        let path = self.0.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
        self
    }

    /// Writes the application `App`, whose module has `body` from its line 2 on. See `apps/Stage` for what is wired to it.
    pub fn stage(&self, body: &str) -> &Self {
        let read = |name| fs::read_to_string(format!("tests/run/apps/Stage/{name}")).unwrap();
        self.write("App/StageAppC.nc", &read("StageAppC.nc"))
            .write("App/StageP.nc", &read("StageP.nc").replace("BODY", body))
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = command(arguments);
        command.current_dir(&self.0);
        command
    }

    /// The same, after `setup` in a shell.
    pub fn command_after(&self, setup: &str, arguments: &str) -> Command {
        let (plain, mut shell) = (self.command(arguments), Command::new("bash"));
        shell.args(["-c", &format!(r#"{setup}; exec "$0" "$@""#)]).arg(plain.get_program()).args(plain.get_args());
        shell.current_dir(&self.0).envs(plain.get_envs().filter_map(|(name, value)| Some((name, value?))));
        shell
    }

    pub fn mdwarf(&self, arguments: &str) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }
}

/// A run in real time. Dropping it ends it.
pub struct Running {
    pub child: Child,
    pub log: Box<dyn Iterator<Item = String>>,
}

impl Running {
    pub fn start(mut command: Command) -> Self {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let log = Box::new(BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap));
        Self { child, log }
    }

    /// Where it says that it serves a serial line.
    pub fn next_source(&mut self) -> String {
        self.log.find_map(|line| Some(line[line.find("sf@")?..].to_owned())).expect("it is serving")
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
