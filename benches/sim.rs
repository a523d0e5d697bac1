//! The simulator on one core against TOSSIM's recorded figures. It fails if a target is missed.
//!
//!     MDWARF_REFERENCE=DIR cargo bench --bench sim
//!
//! DIR has `tossim/noise/meyer-heavy.txt` and `tossim/topologies/15-15-tight-mica2-grid.txt`, as TinyOS's `tos/lib` does.

use std::error::Error;
use std::path::PathBuf;
use std::process::{Command, ExitCode};
use std::{env, fs};

use mdwarf::sim::{Network, Noise, Settings, Topology};

const REPEATS: usize = 5;
const TIGHT_GRID: &str = "15-15-tight-mica2-grid.txt";
const WHOLE_TRACE: usize = usize::MAX;

#[derive(Clone, Copy)]
struct Cost {
    cpu_s: f64,
    peak_mib: f64,
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let data = PathBuf::from(env::var_os("MDWARF_REFERENCE").ok_or("set MDWARF_REFERENCE; see benches/sim.rs")?);
    if let [_, flag, topology, lines, payload] = &env::args().collect::<Vec<_>>()[..]
        && flag == "--case"
    {
        simulate(data.join("tossim"), topology, lines.parse()?, payload.parse()?)?;
        return Ok(ExitCode::SUCCESS);
    }

    let mut all_met = true;
    let mut verdict = |what: String, met: bool| {
        println!("    {what}: {}", if met { "met" } else { "MISSED" });
        all_met &= met;
    };
    println!("300 periods, set-up included; the least CPU time of {REPEATS} runs");
    for (topology, payload, tossim_s, target) in [
        ("clique:32", 28, 1.4, 10.0),
        ("clique:32", 114, 1.4, 10.0),
        (TIGHT_GRID, 28, 86.0, 30.0),
        ("grid:40x25", 28, 70.0, 30.0),
    ] {
        let faster = tossim_s / measure(topology, 1000, payload)?.cpu_s;
        verdict(format!("{faster:.0} times as fast as TOSSIM's {tossim_s} s, target {target}"), faster >= target);
    }
    for lines in [0, 1000, WHOLE_TRACE] {
        let (small, large) = (measure("grid:40x25", lines, 28)?, measure("grid:100x100", lines, 28)?);
        let (time, memory) = (large.cpu_s / small.cpu_s, large.peak_mib / small.peak_mib);
        let ratios = format!("ten times the nodes: {time:.1} times the time, {memory:.1} the memory");
        // The target is for the noise of TOSSIM's runs. The others show what the cache does to cheaper and dearer events.
        if lines == 1000 {
            verdict(format!("{ratios}, target 13"), time.max(memory) <= 13.0);
        } else {
            println!("    {ratios}");
        }
        if lines == WHOLE_TRACE {
            verdict(format!("1000 nodes in {:.0} MiB, target 200", small.peak_mib), small.peak_mib < 200.0);
        }
    }
    Ok(if all_met { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Each run is a process of its own, so that its peak memory is its own.
fn measure(topology: &str, lines: usize, payload: u8) -> Result<Cost, Box<dyn Error>> {
    let mut best = Cost { cpu_s: f64::INFINITY, peak_mib: 0.0 };
    for _ in 0..REPEATS {
        let output = Command::new(env::current_exe()?)
            .args(["--case", topology, &lines.to_string(), &payload.to_string()])
            .output()?;
        let printed = String::from_utf8(output.stdout)?;
        let (cpu_s, peak_kib) = printed.trim().split_once(' ').ok_or(String::from_utf8(output.stderr)?)?;
        best = Cost {
            cpu_s: best.cpu_s.min(cpu_s.parse()?),
            peak_mib: best.peak_mib.max(peak_kib.parse::<f64>()? / 1024.0),
        };
    }
    let noise = match lines {
        0 => "constant noise".to_owned(),
        WHOLE_TRACE => "all of meyer-heavy".to_owned(),
        _ => format!("{lines} lines of meyer-heavy"),
    };
    println!("{topology}, {noise}, {payload} bytes: {:.3} s, {:.1} MiB", best.cpu_s, best.peak_mib);
    Ok(best)
}

/// Prints the CPU seconds and the peak KiB of one run.
fn simulate(data: PathBuf, topology: &str, lines: usize, payload: u8) -> Result<(), Box<dyn Error>> {
    let started = cpu_time::ProcessTime::now();
    let mut settings = Settings::new(match topology {
        TIGHT_GRID => Topology::from_file(&data.join("topologies").join(topology))?.into(),
        name => name.parse()?,
    });
    settings.node.max_payload = payload;
    if lines > 0 {
        let trace: String =
            fs::read_to_string(data.join("noise/meyer-heavy.txt"))?.split_inclusive('\n').take(lines).collect();
        settings.radio.noise = Noise::from_trace(trace.as_bytes(), "meyer-heavy")?;
    }
    let report = Network::new(&settings, 1)?.run()?;
    assert!(report.delivery > Some(0.1) && report.phases_ms.len() == report.nodes, "the network did not run");

    let status = fs::read_to_string("/proc/self/status").map_err(|_| "peak memory is read from Linux's /proc")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).ok_or("no VmHWM")?;
    println!("{} {}", started.elapsed().as_secs_f64(), peak.trim_end_matches("kB").trim());
    Ok(())
}
