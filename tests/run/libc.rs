//! The C library, as a mote finds it.

use crate::support::{Bench, Outcome, command};

const LIBRARY: &str = "tests/run/apps/Library/LibraryAppC.nc";

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn formats_mean_what_they_do_on_a_mote_and_what_is_allocated_can_be_freed() {
    for options in ["", "--sanitize"] {
        let run = Outcome::of(&mut command(&format!("run {LIBRARY} -t clique:1 -d 2s --dbg all {options}")));
        assert_eq!(run.success().stdout, "printf -250\nfprintf -250\nDEBUG (0): dbg -250 4000000000\nheap checked\n");
    }
}

#[test]
#[ignore = "needs nescc and clang: run scripts/test"]
fn the_fuzzer_finds_no_fault_in_that() {
    let application = std::path::absolute(LIBRARY).unwrap();
    Bench::new("library").mdwarf(&format!("fuzz {} --runs 50 --seed 1", application.display())).success();
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_global_may_have_the_name_of_a_function_that_is_called_too() {
    let bench = Bench::new("library-names");
    let globals = "uint32_t time = 5; typedef int clock; enum { rand = 6 }; clock random = 7;\n";
    bench.stage(r#"event void Timer.fired() { printf("%d %d\n", time++ + rand + random, (int)time(NULL)); }"#);
    bench.write("App/StageAppC.nc", &[globals, include_str!("apps/Stage/StageAppC.nc")].concat());
    assert_eq!(bench.mdwarf("run App -t clique:1 -d 3s --join 0@0s").success().stdout, "18 1\n");
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_free_of_what_was_never_allocated_ends_the_run() {
    let bench = Bench::new("bad-free");
    bench.stage(
        "long double global; event void Timer.fired() { long double local; char* block = malloc(64);
         void* volatile wrong[] = {&global, &local, block + 16, block + 1, (void*)16}; free(wrong[TOS_NODE_ID]); }",
    );
    for node in 0..5 {
        bench.mdwarf(&format!("run App@{node} -t clique:5 -d 3s")).fails(1, "it freed what is not allocated");
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn under_a_limit_of_address_space_malloc_works_until_a_warning_names_it() {
    let bench = Bench::new("ulimit");
    bench.stage(
        r#"event void Timer.fired() {
            printf("%d %d %d\n", malloc(16) != NULL, malloc(3 << 20) != NULL, malloc(900 << 20) != NULL);
        }"#,
    );
    bench.mdwarf("build App --out app.mote").success();
    let mut limited = bench.command_after("ulimit -v 1000000", "run app.mote -t clique:2 -d 3s --join 0-1@0s");
    let run = Outcome::of(&mut limited).success();
    assert_eq!(run.stdout, "1 1 0\n1 1 0\n");
    let warning = "at 1.000000 s: malloc returns NULL, since the limit of `ulimit -v` is reached";
    assert_eq!(run.stderr.matches(warning).count(), 1, "{}", run.stderr);
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_warning_is_given_once_and_a_flood_of_them_ends() {
    let bench = Bench::new("warnings");
    bench.stage(
        r#"event void Timer.fired() { int i; for (i = 0; i < 999; i++) host_warn("number %d", i / 2); host_warn("\033[2J"); }"#,
    );
    let log = bench.mdwarf("run App -t clique:2 -d 3s --join 0@0s --join 1@1s -q").success().stderr;
    let said: Vec<_> = log.lines().map(|line| line.split_once("WARN node 0 at 1.000000 s: ").unwrap().1).collect();
    let numbers = (0..32).map(|number| format!("number {number}"));
    let expected: Vec<_> =
        numbers.chain(["no more warnings like that one are given", r"\u{1b}[2J"].map(String::from)).collect();
    assert_eq!(said, expected);
}
