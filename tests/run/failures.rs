//! Motes that crash or spin.

use crate::support::Bench;

/// The fault is on line 6, and is node 1's alone.
const FAULTY: &str = r#"uint8_t table[4];
volatile int zero;
int deeper(int depth) { volatile char frame[64]; frame[zero] = 1; return deeper(depth + 1) + frame[zero]; }
event void Timer.fired() { dbg("Boot", "about to\n"); if (TOS_NODE_ID == 1) { int i = zero; char local[4];
FAULT;
} }"#;

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn the_run_ends_with_the_node_the_time_the_output_so_far_and_under_sanitize_the_line() {
    let bench = Bench::new("failures");
    for (fault, cause, sanitized) in [
        ("*(volatile int*)(size_t)zero = 1", "null or wild pointer", "App/StageP.nc:6: store to null pointer"),
        ("zero = 7 / zero", "divided by zero", "App/StageP.nc:6: division by zero"),
        ("while (zero == 0) i++", "does not return", "App/StageP.nc:6: a handler does not return"),
        (
            "for (;;) ((volatile uint8_t*)table)[i++] = 0",
            "wild pointer",
            "App/StageP.nc:6: a write outside the variable StageP.table",
        ),
        (
            "memset(local, 1, zero + 40); dbg(\"None\", local)",
            "local buffer overflows",
            "App/StageP.nc:6: a write outside a buffer",
        ),
        ("deeper(0)", "ran out of stack", "App/StageP.nc:4: stack overflow"),
        (
            "{ char* volatile p = malloc(5000); free(p); free(p); }",
            "freed it twice",
            "App/StageP.nc:6: a free of what is not",
        ),
        (
            "for (;;) { FILE* volatile file = fopen(\"/dev/null\", \"r\"); fclose(file); }",
            "does not return",
            "App/StageP.nc:6: a handler does not return",
        ),
        ("exit(3)", "it called exit", "App/StageP.nc:6: it called exit"),
    ] {
        bench.stage(&FAULTY.replace("FAULT", fault));
        let run = "run App -t clique:2 -d 5s --join 0@0s --join 1@250ms --dbg Boot --mote-timeout 300ms";
        let so_far = "DEBUG (0): booted\nDEBUG (1): booted\nDEBUG (0): about to\nDEBUG (1): about to\n";
        let plain = bench.mdwarf(run).fails(1, "error: node 1 failed at 1.250000 s: ").fails(1, cause);
        assert_eq!(plain.fails(1, "--sanitize finds the line").stdout, so_far);
        let checked = bench.mdwarf(&format!("{run} --sanitize"));
        assert_eq!(checked.fails(1, &format!("error: node 1 failed at 1.250000 s, in {sanitized}")).stdout, so_far);
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn endless_printing_ends_but_endless_tasks_and_timers_let_time_pass() {
    let bench = Bench::new("endless");
    bench.stage(r#"event void Timer.fired() { for (;;) printf("%1000d\n", 1); }"#);
    bench.mdwarf("run App -t clique:1 -d 5s").fails(1, "it printed over 4 MiB without letting time pass");
    bench.stage(
        "task void again() { post again(); } event void Timer.fired() { post again(); call Timer.startPeriodic(0); }",
    );
    bench.mdwarf("run App -t clique:1 -d 1100ms --join 0@0s").success();
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_receiver_must_return_a_buffer_and_the_recording_is_whole_all_the_same() {
    let bench = Bench::new("no-buffer");
    for file in ["CounterAppC.nc", "CounterP.nc", "Counter.h"] {
        let text = std::fs::read_to_string(bench.0.join("Counter").join(file)).unwrap();
        bench.write(&format!("App/{file}"), &text.replace("return buffer;", "return msg->count < 3 ? buffer : NULL;"));
    }
    bench
        .mdwarf("run App -t clique:2 -d 9s --join 0@0s --join 1@300ms --write air.mdw")
        .fails(1, "node 1 failed at 3.0")
        .fails(1, "receive returned NULL");
    assert_eq!(bench.mdwarf("decode air.mdw").success().stdout.lines().count(), 4);
}
