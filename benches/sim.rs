//! The simulator on one core, as whole processes with their builds cached. It fails if a target is missed.
//!
//!     MDWARF_REFERENCE=DIR MDWARF_363D2F3=BINARY MDWARF_F267738=BINARY cargo bench --bench sim
//!
//! DIR has `tossim/noise/meyer-heavy.txt` and `tossim/topologies/15-15-tight-mica2-grid.txt`, as TinyOS's `tos/lib` does.
//! The binaries are release builds of those commits. Without one, the targets that need it are named as not checked.

#[cfg(target_os = "linux")]
fn main() -> Result<std::process::ExitCode, Box<dyn std::error::Error>> {
    linux::main()
}

#[cfg(not(target_os = "linux"))]
fn main() {
    eprintln!("this benchmark reads Linux's accounts of a child process");
}

#[cfg(target_os = "linux")]
mod linux {
    use std::error::Error;
    use std::os::unix::fs::symlink;
    use std::path::{Path, PathBuf, absolute};
    use std::process::{Command, ExitCode, Stdio};
    use std::{env, fs};

    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;

    type Result<T> = std::result::Result<T, Box<dyn Error>>;

    const REPEATS: usize = 5;
    /// Commits. The older has no `run`, and its nesC motes are processes.
    const LAST: &str = "363d2f3";
    const OLDER: &str = "f267738";
    const TABLES: &str = "run Tables -t grid:5x5 -d 3600s --noise flat";

    #[derive(Clone, Copy)]
    struct Cost {
        cpu_s: f64,
        peak_mib: f64,
    }

    /// A command's cost here, and in each release that it was compared with if that is at hand.
    struct Row {
        own: Cost,
        earlier: Vec<(&'static str, Option<Cost>)>,
    }

    #[derive(Default)]
    struct Verdicts {
        missed: usize,
        unchecked: usize,
    }

    pub fn main() -> Result<ExitCode> {
        if let [_, flag, program, arguments] = &env::args().collect::<Vec<_>>()[..]
            && flag == "--case"
        {
            return print_cost(program, arguments).map(|()| ExitCode::SUCCESS);
        }
        let (folder, mut verdicts) = (prepare()?, Verdicts::default());
        println!("The least CPU time of {REPEATS} runs, taken in turn, with set-up");

        for network in ["clique:32 --noise meyer-1000", "clique:32", "tight-grid --noise meyer-1000", "tight-grid"] {
            let rust = format!("sim --max-payload 28 -t {network}");
            let nesc = format!("{rust} --nesc all");
            let [rust, nesc] = measure(&folder, [(&rust, &[LAST, OLDER]), (&nesc, &[LAST])])?;
            verdicts.compare("Rust nodes", &rust, 1.0);
            verdicts.compare("nesC motes", &nesc, 1.0);
            verdicts.judge("nesC motes' CPU over Rust nodes'", nesc.own.cpu_s / rust.own.cpu_s, 3.0);
        }

        let many = "sim --max-payload 28 -t grid:50x40 --noise meyer-1000 --nesc all";
        let [many] = measure(&folder, [(many, &[LAST])])?;
        verdicts.compare("2,000 nesC motes", &many, 1.0);
        verdicts.judge("their MiB", many.own.peak_mib, 50.0);

        let [noisy] = measure(&folder, [("sim --max-payload 28 -t grid:40x25 --noise meyer-heavy", &[LAST, OLDER])])?;
        verdicts.compare("1,000 Rust nodes", &noisy, 1.0);
        verdicts.judge("their MiB", noisy.own.peak_mib, 200.0);

        let [large, small] = measure(&folder, [(TABLES, &[LAST]), (&format!("{TABLES} -DTABLE_BYTES=4"), &[LAST])])?;
        verdicts.compare("48 kB of tables", &large, 0.25);
        verdicts.compare("192 bytes of them", &small, 1.0);
        verdicts.judge("the CPU with 48 kB over that with 192 bytes", large.own.cpu_s / small.own.cpu_s, 1.3);

        println!("{} targets missed, and {} not checked", verdicts.missed, verdicts.unchecked);
        Ok(if verdicts.missed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }

    impl Verdicts {
        fn judge(&mut self, what: &str, figure: f64, most: f64) {
            println!("    {what}: {figure:.2}, target {most}: {}", if figure <= most { "met" } else { "MISSED" });
            self.missed += usize::from(figure > most);
        }

        fn compare(&mut self, subject: &str, row: &Row, most: f64) {
            for &(commit, cost) in &row.earlier {
                let what = format!("{subject}, CPU over that of {commit}");
                if let Some(cost) = cost {
                    self.judge(&what, row.own.cpu_s / cost.cpu_s, most);
                } else {
                    println!("    {what}: NOT CHECKED, since {} is not set", variable_for(commit));
                    self.unchecked += 1;
                }
            }
        }
    }

    fn variable_for(commit: &str) -> String {
        format!("MDWARF_{}", commit.to_uppercase())
    }

    /// A working folder with the inputs that the commands name.
    fn prepare() -> Result<PathBuf> {
        let data = absolute(env::var_os("MDWARF_REFERENCE").ok_or("set MDWARF_REFERENCE; see benches/sim.rs")?)?;
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("sim");
        let _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(&folder)?;
        let trace = fs::read_to_string(data.join("tossim/noise/meyer-heavy.txt"))?;
        fs::write(folder.join("meyer-1000"), trace.split_inclusive('\n').take(1000).collect::<String>())?;
        fs::write(folder.join("meyer-heavy"), trace)?;
        fs::write(folder.join("flat"), "-98\n".repeat(100))?;
        symlink(data.join("tossim/topologies/15-15-tight-mica2-grid.txt"), folder.join("tight-grid"))?;
        symlink(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/Tables"), folder.join("Tables"))?;
        Ok(folder)
    }

    /// Runs each command here and in the releases beside it, all in turn, so that other load falls on all alike.
    fn measure<const N: usize>(folder: &Path, commands: [(&str, &[&'static str]); N]) -> Result<[Row; N]> {
        const UNKNOWN: Cost = Cost { cpu_s: f64::INFINITY, peak_mib: f64::INFINITY };
        let binary_of = |commit: &str| env::var_os(variable_for(commit));
        let mut rows = commands.map(|(_, commits)| Row {
            own: UNKNOWN,
            earlier: commits.iter().map(|&commit| (commit, binary_of(commit).map(|_| UNKNOWN))).collect(),
        });
        // A round that has to compile is never the least.
        for _ in 0..REPEATS {
            for (Row { own, earlier }, (arguments, _)) in rows.iter_mut().zip(commands) {
                let earlier = earlier.iter_mut().filter_map(|(commit, cost)| binary_of(commit).zip(cost.as_mut()));
                for (program, best) in earlier.chain([(env!("CARGO_BIN_EXE_mdwarf").into(), own)]) {
                    let cost = cost_of(folder, &absolute(program)?, arguments)?;
                    *best = Cost { cpu_s: best.cpu_s.min(cost.cpu_s), peak_mib: best.peak_mib.min(cost.peak_mib) };
                }
            }
        }
        for (Row { own, earlier }, (arguments, _)) in rows.iter().zip(commands) {
            let known = earlier.iter().filter_map(|&(commit, cost)| Some(format!("; {commit} {:.3} s", cost?.cpu_s)));
            println!("{arguments}: {:.3} s, {:.1} MiB{}", own.cpu_s, own.peak_mib, known.collect::<String>());
        }
        Ok(rows)
    }

    /// By way of another process, since the system keeps only one peak of memory for all of a process's children.
    fn cost_of(folder: &Path, program: &Path, arguments: &str) -> Result<Cost> {
        let mut command = Command::new(env::current_exe()?);
        let output = command.current_dir(folder).arg("--case").arg(program).arg(arguments).output()?;
        let printed = String::from_utf8(output.stdout)?;
        let (cpu_us, peak_kib) = printed.trim().split_once(' ').ok_or(String::from_utf8(output.stderr)?)?;
        Ok(Cost { cpu_s: cpu_us.parse::<f64>()? / 1e6, peak_mib: peak_kib.parse::<f64>()? / 1024.0 })
    }

    fn print_cost(program: &str, arguments: &str) -> Result<()> {
        let mut command = Command::new(program);
        let status = command.args(arguments.split(' ')).env_remove("MDWARF_MOTE").stdout(Stdio::null()).status();
        if !status.map_err(|cause| format!("cannot run {program}: {cause}"))?.success() {
            return Err(format!("{program} {arguments} failed").into());
        }
        let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
        println!("{} {}", (usage.user_time() + usage.system_time()).num_microseconds(), usage.max_rss());
        Ok(())
    }
}
