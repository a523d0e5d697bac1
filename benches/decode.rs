//! What `mdwarf decode` costs, as a whole process: `cargo bench --bench decode`. It fails if a target is missed.

#[cfg(target_os = "linux")]
fn main() -> std::process::ExitCode {
    linux::main()
}

#[cfg(not(target_os = "linux"))]
fn main() {
    eprintln!("this benchmark reads Linux's accounts of a child process");
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs::{self, File};
    use std::io::{BufWriter, Write};
    use std::path::Path;
    use std::process::{Command, ExitCode, Stdio};
    use std::time::Duration;

    use mdwarf::capture::{Printer, Record, Style, WriteFormat, Writer};
    use mdwarf::wire::firing::{self, Entry, Header};
    use mdwarf::wire::{MAX_PACKET, am};
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    const PACKETS: usize = 1_000_000;
    const RUNS: usize = 5;
    const HEX_TARGET_US: f64 = 0.25;
    const JSON_TARGET_US: f64 = 1.0;
    /// Ten times the input may take this many times as long: ten, and some room for noise.
    const SCALING_TARGET: f64 = 11.5;
    const GROWTH_TARGET_KIB: f64 = 1024.0;

    #[derive(Clone, Copy, Debug)]
    enum Payload {
        Plain,
        Firing,
    }

    pub fn main() -> ExitCode {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        let mut met = true;
        let mut report = |what: String, figure: f64, target: Option<f64>| {
            let verdict = target.map(|at| format!("  target {at}: {}", if figure <= at { "met" } else { "MISSED" }));
            println!("{what:<44}{figure:>9.3}{}", verdict.unwrap_or_default());
            met &= target.is_none_or(|target| figure <= target);
        };

        println!("CPU microseconds a packet with a 28-byte payload, the least of {RUNS} runs");
        for (name, payload) in [
            ("plain.bin", Payload::Plain),
            ("firing.bin", Payload::Firing),
            ("plain.txt", Payload::Plain),
            ("plain.pcap", Payload::Plain),
            ("plain.mdw", Payload::Plain),
        ] {
            save(&path(name), payload, PACKETS);
            let mut formats = vec![("hex", Some(HEX_TARGET_US)), ("json", Some(JSON_TARGET_US))];
            if name.ends_with(".bin") {
                formats.extend([("text", None), ("csv", None)]);
            }
            for (format, target) in formats {
                report(format!("  {name} to {format}"), cpu_us(&path(name), format) / PACKETS as f64, target);
            }
        }

        save(&path("tenfold.bin"), Payload::Plain, 10 * PACKETS);
        let ratio = cpu_us(&path("tenfold.bin"), "hex") / cpu_us(&path("plain.bin"), "hex");
        report("Time for ten times the input".to_owned(), ratio, Some(SCALING_TARGET));

        println!("Growth of peak memory in KiB, from 20 MB of input to 200 MB");
        let frames = fs::read(path("firing.bin")).unwrap();
        for (what, start, repeated) in [
            ("packets", &b""[..], &frames[..1 << 20]),
            ("one unending frame", b"\x7E\x45", &[0x01; 1 << 20]),
            ("one unending line", b"00 FF FF 00 00 01 00 09 05\n", &b"00 ".repeat(1 << 18)),
            ("nothing but damage", b"", &b"\x7E\x45\x01\x02\x03\x04\x05\x06".repeat(1 << 17)),
        ] {
            let (early, late) = peak_memory_kib(start, repeated);
            report(format!("  {what} (peak {late})"), late - early, Some(GROWTH_TARGET_KIB));
        }
        if met { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }

    /// Writes `count` random packets, in the format that the extension names.
    fn save(path: &Path, kind: Payload, count: usize) {
        let file = BufWriter::new(File::create(path).unwrap());
        if path.extension().is_some_and(|extension| extension == "txt") {
            let mut printer = Printer::new(file, Style::Hex, None);
            generate(kind, count, |record| printer.print(record).unwrap());
            printer.finish().unwrap();
        } else {
            let mut writer = Writer::new(file, WriteFormat::for_path(path)).unwrap();
            generate(kind, count, |record| writer.write(record).unwrap());
            writer.flush().unwrap();
        }
    }

    fn generate(kind: Payload, count: usize, mut take: impl FnMut(Record)) {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        for index in 0..count {
            let (sender, mut payload) = (rng.random_range(1..100), rng.random::<[u8; am::DEFAULT_MAX_PAYLOAD]>());
            let am_type = match kind {
                Payload::Plain => 0x93,
                Payload::Firing => {
                    let (shift, last_delay) = (rng.random_range(-500..500), Some(rng.random_range(30..400)));
                    let header = Header { seq: index as u8, sender, period: 1024, shift, last_delay, total: 4 };
                    let entries = (0..4).map(|_| Entry { id: rng.random_range(1..100), phase: rng.random() });
                    header.emit(entries, &[], &mut payload).unwrap();
                    firing::AM_TYPE
                }
            };
            let time = Some(Duration::from_secs(1_700_000_000) + Duration::from_micros(1237 * index as u64));
            take(Record {
                packet: am::Message::broadcast(sender, am_type, &payload).emit(&mut [0; MAX_PACKET]).unwrap(),
                time,
            });
        }
    }

    fn decode(format: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mdwarf"));
        command.args(["decode", "--format", format]).stdout(Stdio::null());
        command
    }

    /// User and system time together.
    fn cpu_us(path: &Path, format: &str) -> f64 {
        let spent = || {
            let usage = getrusage(UsageWho::RUSAGE_CHILDREN).unwrap();
            (usage.user_time() + usage.system_time()).num_microseconds()
        };
        let run = |_| {
            let before = spent();
            let output = decode(format).arg(path).output().unwrap();
            assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
            spent() - before
        };
        (0..RUNS).map(run).min().unwrap() as f64
    }

    fn peak_memory_kib(start: &[u8], repeated: &[u8]) -> (f64, f64) {
        let mut child = decode("json").stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(start).unwrap();
        let mut peak_after = |bytes: usize| {
            (0..bytes / repeated.len()).for_each(|_| stdin.write_all(repeated).unwrap());
            let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
            let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
            peak.trim_end_matches("kB").trim().parse().unwrap()
        };
        let peaks = (peak_after(20_000_000), peak_after(180_000_000));
        drop(stdin);
        child.wait().unwrap();
        peaks
    }
}
