//! Each mote has its own variables, however it reaches them and however many motes there are.

use crate::support::{Bench, Outcome};

fn run(options: &str) -> Outcome {
    let application = std::path::absolute("tests/run/apps/Memory").unwrap();
    Outcome::of(&mut crate::support::command(&format!("run {} {options}", application.display()))).success()
}

fn line(node: u32, count: u32, total: u32) -> String {
    format!("{node}:{}, total {total}", format!(" {count}").repeat(8))
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn pointers_stay_good_and_a_reboot_starts_afresh_whether_variables_are_rebased_or_copied() {
    let scenario = "-t clique:3 -d 3s --leave 0@0s --join 1@0s --join 2@100ms --reboot 1@1500ms";
    for build in ["-DOVERREAD", "-DUNUSUAL", "--sanitize"] {
        for (like, totals) in [("mote", [1, 2, 4, 1]), ("tossim", [1, 3, 5, 6])] {
            let outcome = run(&format!("{scenario} {build} --like {like}"));
            let expected = [(1, 1), (2, 2), (2, 4), (1, 1)].into_iter().zip(totals);
            let expected: Vec<_> = expected.map(|((node, count), total)| line(node, count, total)).collect();
            assert_eq!(outcome.stdout.lines().collect::<Vec<_>>(), expected, "{build}, like {like}");
            assert_eq!(outcome.stderr.matches("is declared outside").count(), 1, "{}", outcome.stderr);
        }
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn only_unusual_c_has_its_variables_copied() {
    let bench = Bench::new("memory-addresses");
    for (statement, addresses) in [("", 2), ("goto mine; mine:", 1)] {
        bench.stage(&format!(r#"event void Timer.fired() {{ static int mine; {statement} printf("%p\n", &mine); }}"#));
        let outcome = bench.mdwarf("run App -t clique:2 -d 1500ms --join 0-1@0s").success();
        assert_eq!(outcome.stdout.lines().collect::<std::collections::HashSet<_>>().len(), addresses);
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn many_motes_keep_apart_and_the_last_is_fenced_too() {
    let bench = Bench::new("memory-many");
    bench.stage(
        r#"uint16_t turns; volatile uint16_t table[500];
        event void Timer.fired() {
          int index, whole = 0;
          for (index = 0; index < 500; index++)
            whole += turns == 0 ? !(table[index] = TOS_NODE_ID + 1) : table[index] == TOS_NODE_ID + 1;
          if (turns == 1) printf("%d\n", whole);
          if (turns++ == 2 && TOS_NODE_ID == 999) for (;;) table[index++] = 0;
          call Timer.startOneShot(9);
        }"#,
    );
    let outcome = bench.mdwarf("run App -t grid:40x25 -d 2s --join 0-999@0s");
    assert_eq!(outcome.fails(1, "node 999 failed").fails(1, "wild pointer").stdout, "500\n".repeat(1000));
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_table_that_is_too_short_for_the_ids_is_warned_of() {
    let bench = Bench::new("memory-overrun");
    bench.stage(
        "volatile uint32_t seen[100];
        event void Timer.fired() { seen[TOS_NODE_ID] = 1; call Timer.startOneShot(500); }",
    );
    let warnings = |layout| bench.mdwarf(&format!("run App -t {layout} -d 6s -q")).success().stderr;
    assert_eq!(warnings("grid:10x10"), "");
    assert!(warnings("grid:20x20").contains("has written beyond the end of its variables"));
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_change_to_the_last_of_many_large_globals_is_warned_of_however_late() {
    let bench = Bench::new("memory-globals");
    let names: Vec<_> = (100..400).map(|number| format!("table{number}")).collect();
    let globals: String = names.iter().map(|name| format!("char {name}[100];\n")).collect();
    bench.stage(&format!(
        "int turns; event void Timer.fired() {{ call Timer.startOneShot(1);
         if (++turns == 2000 && TOS_NODE_ID == 1) table399[99] = 1 + *{}; }}",
        names.join(" + *")
    ));
    bench.write("App/StageAppC.nc", &[&globals, include_str!("apps/Stage/StageAppC.nc")].concat());
    let outcome = bench.mdwarf("run App -t clique:2 -d 5s --join 0-1@0s --like tossim").success();
    let warning = "the variable table399 is declared outside any module, and a node has changed it";
    assert!(outcome.stderr.contains(warning), "{}", outcome.stderr);
}
