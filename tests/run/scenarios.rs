//! What runs where, and what it meets.

use crate::support::{Bench, Outcome, command};

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn the_firmware_and_rust_nodes_share_the_slots() {
    let bench = Bench::new("mixed");
    let firmware = std::path::absolute("nesc/app").unwrap();
    std::os::unix::fs::symlink(firmware, bench.0.join("Firmware")).unwrap();
    let run =
        bench.mdwarf("run Firmware mdwarf-plus@0,1 -t clique:5 -d 100s --dbg MDwarf -f json --write air.mdw").success();
    let firings = run.objects();
    let times: Vec<f64> = firings[firings.len() - 11..].iter().map(|line| line["time"].as_f64().unwrap()).collect();
    assert!(times.windows(2).all(|pair| (pair[1] - pair[0] - 0.2).abs() < 0.01), "{times:?}");
    assert!(run.stderr.contains("    1  mdwarf-plus") && run.stderr.contains("    2  MDwarfAppC"), "{}", run.stderr);
    let recorded = bench.mdwarf("decode air.mdw").success().stdout.matches("firing").count() as u64;
    assert!(recorded.abs_diff(run.tally("all", "sent")) < 5 && recorded > 480, "{recorded}");
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn nodes_come_and_go_and_losses_are_counted() {
    let run = "run Counter -t clique:2 -d 200500ms --join 0@0s --join 1@100ms";
    let bench = Bench::new("changes");
    let changed = bench.mdwarf(&format!("{run} --leave 1@2500ms --join 1@199200ms --dbg Counter")).success();
    let from_1: Vec<_> =
        changed.stdout.lines().filter_map(|line| line.strip_prefix("DEBUG (0): heard count ")).collect();
    assert_eq!(from_1, ["1 from node 1", "2 from node 1", "1 from node 1"]);
    assert_eq!(changed.tally("all", "lost"), 0);

    let lossy = bench.mdwarf(&format!("{run} --loss 25%")).success();
    assert_eq!(lossy.tally("0", "received") + lossy.tally("0", "lost"), 200);
    assert!((30..70).contains(&lossy.tally("0", "lost")), "{}", lossy.stderr);

    bench.write("loud.txt", &"-40\n".repeat(30));
    assert_eq!(bench.mdwarf(&format!("{run} --noise loud.txt")).success().tally("all", "sent"), 0);
    let deaf = bench.mdwarf(&format!("{run} --noise loud.txt --busy-threshold -30")).success();
    assert_eq!([deaf.tally("all", "sent"), deaf.tally("all", "received")], [400, 0]);
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn backoff_and_drift_move_a_frame_by_as_much_as_they_say() {
    let bench = Bench::new("timing");
    let arrivals = |more| -> Vec<f64> {
        let run = bench.mdwarf(&format!(
            "run Counter -t clique:2 -d 100400ms --join 0@0s --join 1@500ms --dbg Counter -f json {more}"
        ));
        run.success()
            .objects()
            .iter()
            .filter(|line| line["node"] == 1)
            .map(|line| line["time"].as_f64().unwrap())
            .collect()
    };
    let symbols = 1000 + 11 + 12 + 2 * (13 + 2);
    let fixed = arrivals("--initial-backoff 1000");
    assert!(
        fixed.len() == 100 && fixed.iter().all(|time| (time.fract() - f64::from(symbols) / 65536.0).abs() < 1e-6),
        "{fixed:?}"
    );
    let drifting = arrivals("--initial-backoff 1000 --drift 500");
    assert!((1e-4..=0.05).contains(&(drifting[98] - fixed[98]).abs()), "{drifting:?}");
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn what_decode_prints_can_be_injected_and_what_cannot_arrive_is_named() {
    let bench = Bench::new("inject");
    bench.mdwarf("run Counter -t clique:1 -d 3500ms --join 0@0s --write air.pcap").success();
    let decoded = bench.mdwarf("decode air.pcap --schema Counter/Counter.h --format json").success().stdout;
    let more = format!(
        "4s 7->1 count_msg count=9\n0s 7->1 6 0001\n9s 7->1 6 0001\n2s 7->1 6 {}\n2s serial->1 6 0001\n",
        "00".repeat(29)
    );
    bench.write("in.txt", &(decoded + &more));
    let run =
        bench.mdwarf("run Counter@1 -D COUNTER_PERIOD=99999 -t chain:2 -d 5s --inject in.txt --dbg Counter").success();
    let heard = [(1, 0), (2, 0), (3, 0), (9, 7)]
        .map(|(count, from)| format!("DEBUG (1): heard count {count} from node {from}\n"));
    assert_eq!(run.stdout, heard.concat());
    for warning in [
        "line 5 is lost",
        "line 8 is lost",
        "in.txt:6: this message comes after the end",
        "in.txt:7: this message is over the motes' 28",
        "node 0 has no application",
    ] {
        assert!(run.stderr.contains(warning), "{warning}: {}", run.stderr);
    }
    bench
        .mdwarf("run Counter -t clique:1 -d 5s --inject in.txt")
        .fails(2, "line 4 is for node 1, which the topology does not have");
    bench
        .mdwarf("run Counter -t chain:2 -d 5s --inject in.txt --write in.txt --force")
        .fails(2, "in.txt is a file that is being read");
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_run_presses_buttons_and_names_a_press_that_is_lost() {
    let presses = "--press 0@3s..4500ms --press all@2s --press 0@6s --press 0@500ms";
    let apps = "tests/run/apps/Startup@0 nesc/examples/Counter@1 mdwarf@2";
    let run = Outcome::of(&mut command(&format!("run {apps} -t clique:3 -d 9s --join 0@1s {presses}"))).success();
    // It stops listening after two presses.
    let edges = ["down at 0:0:2.0", "up at 0:0:2.1", "down at 0:0:3.0", "up at 0:0:4.5"];
    assert_eq!(run.stdout, "0 booted at 0\n".to_owned() + &edges.map(|edge| format!("0 {edge}00000000\n")).concat());
    let lost: Vec<_> =
        run.stderr.lines().filter_map(|line| line.split_once("the press at ")?.1.split(" is off").next()).collect();
    assert_eq!(lost, ["0.5 s is lost: node 0", "2 s is lost: node 1", "2 s is lost: node 2"]);
}

#[test]
fn a_recording_is_whole_although_stdout_is_closed() {
    let bench = Bench::new("closed");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let run = "run mdwarf -t clique:1 -d 10000500ms --join 0@0s --dbg all --write air.mdw";
    Outcome::of(bench.command(run).stdout(writer)).success();
    assert_eq!(bench.mdwarf("decode air.mdw").success().stdout.lines().count(), 10_000);
}

#[test]
fn options_that_do_not_fit_are_refused() {
    let bench = Bench::new("usage");
    bench.write("links.txt", "gain 0 1 -60\n");
    for (arguments, cause) in [
        ("mdwarf dwarf -t chain:3", "say which nodes run mdwarf or dwarf"),
        ("mdwarf@0-1 dwarf@1-2 -t chain:3", "node 1 cannot run both mdwarf and dwarf"),
        ("mdwarf@5 -t chain:3", "the topology has no node 5"),
        ("mdwarf@x -t chain:3", "mdwarf@x: expected all, half"),
        ("mdwarf -t chain:3 --serial 7=9002", "the topology has no node 7"),
        ("mdwarf -t chain:3 --serial 0=70000", "a port is at most 65535"),
        ("mdwarf -t chain:3 --serial 0=a.mdw --write ./a.mdw", "--serial and --write name the same file"),
        ("mdwarf -t chain:3 --radio-failures 2", "a chance from 0 to 1"),
        ("mdwarf -t chain:3 --sensor 9..1", "LOW is above HIGH"),
        ("mdwarf -t chain:3 --busy-threshold -99", "nothing is ever sent"),
        ("mdwarf -t chain:3 --leave 1@10s", "the run ends at 5s"),
        ("mdwarf -t chain:3 --press 1@10s", "the run ends at 5s"),
        ("mdwarf -t chain:3 --press 7@1s", "the topology has no node 7"),
        ("mdwarf -t chain:3 --press 1@2s..1s", "must end after it begins"),
        ("mdwarf -t chain:3 --press 1@1s..3s --press all@2s", "node 1 is pressed at 2s, while it is held until 3s"),
        ("mdwarf -t chain:3 --write - --dbg all", "does not go with --dbg"),
        ("mdwarf -t links.txt --write links.txt --force", "links.txt is a file that is being read"),
    ] {
        bench.mdwarf(&format!("run {arguments} -d 5s")).fails(2, cause);
    }
    bench.mdwarf("sim -t links.txt --plot links.txt --force").fails(2, "links.txt is a file that is being read");
    assert!(!bench.0.join("a.mdw").exists());
}
