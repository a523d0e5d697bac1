//! The options that `sim` and `run` share mean the same in both.

use std::fs;
use std::io::{BufRead, BufReader};

use serde_json::{Value, json};

use crate::support::{Bench, Running};

#[test]
fn one_description_gives_the_same_frames_in_both() {
    let bench = Bench::new("both");
    let mut captures = Vec::new();
    for options in ["", "--beta 2 --guard 9 --drift 50", "--mac exact --leave 2@9s --lossless", "--mac sleep --seed 7"]
    {
        let shared = format!("-t chain:4 --max-payload 24 --loss 10% {options} --force");
        bench.mdwarf(&format!("sim -a mdwarf-plus {shared} --duration 40s --write sim.mdw")).success();
        bench.mdwarf(&format!("run mdwarf-plus {shared} --periods 40 --write run.mdw")).success();
        let [by_sim, by_run] = ["sim.mdw", "run.mdw"].map(|name| fs::read(bench.0.join(name)).unwrap());
        assert!(by_sim == by_run && by_sim.len() > 2000 && !captures.contains(&by_sim), "{options}");
        captures.push(by_sim);
    }
    assert_eq!(bench.mdwarf("sim -t chain:2 --period 2s -d 5s -f json").success().objects()[0]["periods"], 3);
}

#[test]
fn the_summary_has_each_runs_table_with_the_duty_cycle_of_its_second_half() {
    let bench = Bench::new("summary");
    let run = bench.mdwarf("run mdwarf@0-1 -t clique:3 -d 40s --leave 1@30s --seed 5 --runs 2 --summary all.json");
    let read = || -> Vec<Value> {
        let text = fs::read_to_string(bench.0.join("all.json")).unwrap();
        text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    };
    let (run, lines) = (run.success(), read());
    let found: Vec<_> = lines.iter().map(|line| json!([line["seed"], line["node"], line["radio_on"]])).collect();
    assert_eq!(json!(found), json!([[5, 0, 1.0], [5, 1, 0.5], [6, 0, 1.0], [6, 1, 0.5]]));
    for column in ["sent", "undelivered", "received", "lost", "overheard", "serial"] {
        assert_eq!(lines[1][column], run.tally("1", column), "{column}");
    }
    assert_eq!(run.stderr.matches("  75.00%\n").count(), 2, "{}", run.stderr);

    let sleeping = "run mdwarf-plus -t clique:3 -d 10min --mac sleep --summary all.json";
    bench.mdwarf(sleeping).fails(1, "all.json exists");
    bench.mdwarf(&format!("{sleeping} --force")).success();
    assert_eq!(read().iter().filter(|line| (0.001..0.1).contains(&line["radio_on"].as_f64().unwrap())).count(), 3);
}

#[test]
fn in_sim_an_injected_firing_moves_a_node() {
    let bench = Bench::new("sim-inject");
    bench.mdwarf("sim -t clique:2 --periods 30 --leave 0@100ms --write lone.mdw").success();
    let firings = bench.mdwarf("decode lone.mdw -f json").success().stdout;
    bench.write("firings.json", &firings);
    let phase = |more: &str| {
        let report = &bench
            .mdwarf(&format!("sim -t clique:2 -d 30s --join 0@100ms --leave 1@1ms -f json {more}"))
            .success()
            .objects()[0];
        report["phases_ms"]["0"].as_f64().unwrap()
    };
    let other = serde_json::from_str::<Value>(firings.lines().last().unwrap()).unwrap()["time"].as_f64().unwrap() * 1e3;
    let from_opposite = |phase: f64| ((phase - other).rem_euclid(1000.0) - 500.0).abs();
    assert!(from_opposite(phase("--inject firings.json")) < 20.0 && from_opposite(phase("")) > 200.0);
}

#[test]
fn in_sim_what_a_serial_line_brings_goes_out_in_a_slot_and_reaches_a_client() {
    let bench = Bench::new("sim-serial");
    let mut sim = Running::start(bench.command("sim -t clique:1 --join 0@0s --mac exact --serve 0 --serial 0=0"));
    let hub = sim.log.find_map(|line| Some(line.split_once("listening on ")?.1.to_owned())).unwrap();
    let line = sim.next_source();
    let listen = bench.command(&format!("listen sf@{hub} --type 6 --count 1 --duration 60s -f json"));
    let mut listener = Running::start(listen);
    assert!(sim.log.any(|line| line.contains("is BaseStation")));
    bench.mdwarf(&format!("send --comm {line} --type 6 00 07")).success();
    let heard = BufReader::new(listener.child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(heard.contains(r#""src":0,"#) && heard.contains(r#""payload":"0007""#), "{heard}");
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn in_run_a_client_is_a_basestation_of_the_applications_group() {
    let bench = Bench::new("run-serve");
    let serve = "run Counter -D COUNTER_PERIOD=100 -D DEFINED_TOS_AM_GROUP=0x7D -t clique:1 --dbg Counter --serve 0";
    let mut run = Running::start(bench.command(serve));
    let hub = run.log.find_map(|line| Some(line.split_once("listening on ")?.1.to_owned())).unwrap();
    let heard = bench.mdwarf(&format!("listen sf@{hub} --count 1 --duration 60s -f json")).success().objects();
    assert_eq!((&heard[0]["src"], &heard[0]["group"]), (&0.into(), &0x7D.into()));
    // One frame may be lost to the counter's own.
    bench.mdwarf(&format!("send --comm sf@{hub} --count 3 --schema Counter/Counter.h count=777")).success();
    let first = BufReader::new(run.child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(first.starts_with("DEBUG (0): heard count 777 from node 100"), "{first}");
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn in_sim_the_nesc_motes_take_the_options_of_applications() {
    let bench = Bench::new("sim-motes");
    let sim = |more: &str| bench.mdwarf(&format!("sim -t clique:3 --nesc all --periods 40 --lossless --force {more}"));
    let frames = |more: &str| {
        sim(&format!("--write air.mdw {more}")).success();
        bench.mdwarf("decode air.mdw -f json").success().objects().len()
    };
    assert!(frames("") > 110 && (20..90).contains(&frames("--radio-failures 30%")));
    sim("--press 1@3s").success().stderr.find("node 1 is off, or has no UserButtonC").unwrap();
    sim("-D SLOTTED_STREAMS=0 --mac exact").fails(1, "SLOTTED_STREAMS is from 1 to 255");
    bench.write("process", "");
    sim("--mote process --sensor 7").fails(2, "takes no readings");
}

#[test]
fn what_would_have_no_effect_is_refused() {
    let bench = Bench::new("no-effect-options");
    for (arguments, cause) in [
        ("run mdwarf", "--duration"),
        ("run mdwarf -d 5s --periods 5", "cannot be used with"),
        ("run mdwarf -d 5s --runs 2 --serve 0", "--serve is for a single run"),
        ("run mdwarf -d 5s --baud 9600", "--serial"),
        ("run mdwarf -d 5s --summary a --write a", "name the same file"),
        ("run mdwarf-plus -d 5s --no-absorption", "absorbs no forces"),
        ("run Counter -d 5s --beta 2", "are for Rust nodes"),
        ("run mdwarf -d 5s --max-payload 200", "payload"),
        ("run anchored -d 5s", "mdwarf sim --algorithm anchored"),
        ("run mdwarf -d 5s --summary -", "and not -"),
        ("sim --sensor 7", "--nesc"),
        ("sim -D A", "--nesc"),
        ("sim --traffic tdma --serial 0=0", "cannot be used with"),
        ("sim --serial 9=line.mdw", "has no node 9"),
        ("sim --traffic tdma --inject in.txt", "takes the motes' serial lines"),
    ] {
        bench.write("in.txt", "2s serial->0 6 00").mdwarf(&format!("{arguments} -t chain:2")).fails(2, cause);
    }
}

#[test]
fn what_a_release_took_to_no_effect_is_warned_of() {
    let bench = Bench::new("idle-options");
    for (arguments, warning) in [
        ("run mdwarf", None),
        ("run mdwarf --sensor 7", Some("no effect on Rust nodes")),
        ("run mdwarf -D A", Some("no effect on Rust nodes")),
        ("sim --report-json", Some("are for --serve")),
        ("sim --lossless", Some("is for --write and --serve")),
    ] {
        let log = bench.mdwarf(&format!("{arguments} -t chain:2 -d 2s -q")).success().stderr;
        assert!(warning.map_or(log.is_empty(), |warning| log.contains(warning)), "{arguments}: {log}");
    }
}

#[test]
fn each_line_of_several_runs_has_its_seed() {
    let run = |runs| Bench::new("seeds").mdwarf(&format!("run mdwarf -t chain:1 -d 2s --dbg all -f json {runs}"));
    let (single, several) = (run("--seed 4").success().objects(), run("--seed 3 --runs 2").success().objects());
    assert!(single[0].get("seed").is_none() && several[0]["seed"] == 3);
    assert_eq!(several.iter().filter(|line| line["seed"] == 4).count(), single.len());
}

#[test]
fn an_error_shows_what_a_terminal_would_obey_in_a_name() {
    let bench = Bench::new("escaped-names");
    for option in ["--noise a\u{1b}]0;b", "--inject a\u{202e}b", "--seed a\u{9b}b"] {
        let log = bench.mdwarf(&format!("sim -t chain:2 {option}")).stderr;
        assert!(log.is_ascii() && !log.contains('\u{1b}') && log.contains("a\\u{"), "{log:?}");
    }
}

#[test]
fn a_broadcast_is_received_or_lost_on_either_radio() {
    for radio in ["tossim", "micaz"] {
        let options = format!("-t clique:3 -d 200s --join 0-2@0s --loss 20% --radio {radio}");
        let run = Bench::new("lost").mdwarf(&format!("run mdwarf {options}")).success();
        let [sent, received, lost] = ["sent", "received", "lost"].map(|column| run.tally("all", column));
        assert!(received + lost == 2 * sent && (180..300).contains(&lost), "{}", run.stderr);
    }
}
