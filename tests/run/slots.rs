//! Unchanged applications on the slots.

use std::path::absolute;

use mdwarf::evaluate::{EXPERIMENTS, Plan};

use crate::support::{Bench, Outcome};

fn radio_on(bench: &Bench, node: usize) -> f64 {
    let summary = std::fs::read_to_string(bench.0.join("summary.json")).unwrap();
    serde_json::from_str::<serde_json::Value>(summary.lines().nth(node).unwrap()).unwrap()["radio_on"].as_f64().unwrap()
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn the_replacements_answer_as_the_stock_components_do() {
    let (bench, app) = (Bench::new("manners"), absolute("tests/run/apps/Manners").unwrap());
    let run = |mac: &str| {
        let options = "-t chain:2 -d 1300s -D PACKET_LINK --dbg Test,Got --summary summary.json --force";
        Outcome::of(bench.command(&format!("run {options} {mac} --write air.mdw --lossless")).arg(&app)).success()
    };
    let by = |run: &Outcome, node| -> Vec<String> {
        run.stdout
            .lines()
            .filter_map(|line| line.strip_prefix(&format!("DEBUG ({node}): ")))
            .map(str::to_owned)
            .collect()
    };
    let stock = run("");
    let (answers, last) =
        (by(&stock, 1), |said: &[String]| said.iter().position(|line| line.contains("reserved")).unwrap());
    assert!(
        answers.contains(&"d: SUCCESS, acked 0, tries 0".into())
            && answers.contains(&"c: SUCCESS, acked 1, tries 0".into())
    );

    for mac in ["--mac exact", "--mac sleep"] {
        let slotted = run(mac);
        let said = by(&slotted, 1);
        assert_eq!(said[..last(&said)], answers[..last(&answers)], "{mac}");
        assert_eq!(said[last(&said)..], ["a reserved type: EINVAL", "stopped: SUCCESS", "h: EOFF, acked 0, tries 1"]);
        let got = by(&slotted, 0).concat();
        // The d is for another node, and only a radio that is on overhears it.
        assert!(got == "abccdfg" || (got == "abccfg" && mac == "--mac sleep"), "{mac}: {got}");
        assert!(slotted.stderr.contains("AM type 0xD0 is the link layer's own"), "{}", slotted.stderr);
        assert_eq!(slotted.stderr.contains("snoops"), mac == "--mac sleep", "{}", slotted.stderr);
        assert_eq!(radio_on(&bench, 1), 0.0, "a radio that was stopped stays off");

        let air = bench.mdwarf("decode air.mdw --format hex").success().stdout;
        assert_eq!(air.matches("00 09 00 01 01 22 07 64").count(), 1, "retries are the application's own");
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn one_line_in_the_makefile_makes_it_sleep_and_broadcasts_still_reach_everyone() {
    let bench = Bench::new("one-line");
    for name in ["Counter.h", "CounterAppC.nc", "CounterP.nc"] {
        bench.write(&format!("App/{name}"), &std::fs::read_to_string(format!("nesc/examples/Counter/{name}")).unwrap());
    }
    let line = format!("include {}", absolute("nesc/slots/sleep.mk").unwrap().display());
    bench.write("App/Makefile", &format!("COMPONENT = CounterAppC\nCFLAGS += -DCOUNTER_PERIOD=20480\n{line}\n"));
    let run = bench.mdwarf("run App -t chain:3 -d 615s --drift 50 --dbg Counter --summary summary.json").success();
    for (node, from) in [(0, 1), (1, 0), (1, 2), (2, 1)] {
        let heard = |count| run.stdout.matches(&format!("({node}): heard count {count} from node {from}\n")).count();
        assert!((3..=30).all(|count| heard(count) == 1), "{}", run.stdout);
        assert!(radio_on(&bench, node) < 0.015);
    }
    assert!(!run.stderr.contains("WARN"), "{}", run.stderr);

    let log = bench.mdwarf("fuzz App --time 1s").success().stderr;
    assert!(log.contains("without the slots") && !log.contains("every type"), "{log}");
}

/// One run of 20 minutes for each row. That is too few samples for 99.99%, which `mdwarf evaluate` has enough for.
#[test]
#[ignore = "needs nescc: run scripts/test"]
fn the_collector_meets_its_targets_in_a_short_run() {
    let mut plan = Plan::default();
    (plan.runs, plan.periods) = (1, 100);
    let collection = EXPERIMENTS.iter().find(|experiment| experiment.title.starts_with("Collection")).unwrap();
    let table = collection.run(&plan).unwrap().markdown;
    assert_eq!(table.matches("| met ").count(), 4, "{table}");
}
