//! The parts that applications build their own services from: arbiters, power managers, timers and streams.

use crate::support::{Outcome, command};

fn run(application: &str, options: &str) -> Outcome {
    Outcome::of(&mut command(&format!("run tests/run/apps/{application} --join all@0s {options}")))
}

#[track_caller]
fn assert_prints(run: Outcome, expected: &str) {
    let run = run.success();
    assert_eq!(run.stdout.lines().collect::<Vec<_>>(), expected.lines().map(str::trim).collect::<Vec<_>>());
    assert!(!run.stderr.contains("WARN"), "{}", run.stderr);
}

/// A client is configured (+), granted (g), told of a request (r) or an immediate one (i), and unconfigured (-).
#[test]
#[ignore = "needs nescc: run scripts/test"]
fn arbiters_keep_their_order_and_power_managers_switch_on_demand() {
    let expected = "round robin: +0 g0 -0 +1 g1 -1 +2 g2 -2 +3 g3 r3 -3 +3 g3 -3 +1 i1 -1 +2
        simple round robin: +0 g0 -0 +1 g1 -1 +2 g2 -2 +3 g3 r3 -3 +3 g3 -3 +1 i1 -1 +2
        fcfs: +0 g0 -0 +3 g3 r3 -3 +1 g1 -1 +2 g2 -2 +3 g3 -3 +1 i1 -1 +2
        simple fcfs: +0 g0 -0 +3 g3 r3 -3 +1 g1 -1 +2 g2 -2 +3 g3 -3 +1 i1 -1 +2
        split: on@5 granted@5 off@25 on@30 granted@30 off@45 refused@200
        split deferred: on@5 granted@5 granted@22 off@95 refused@200
        std: on@0 granted@0 off@20 on@22 granted@22 off@40 refused@200
        std deferred: on@0 granted@0 granted@22 off@90 refused@200
        async: on@0 granted@0 off@20 on@22 granted@22 off@40 on@200 taken@200
        async deferred: on@0 granted@0 granted@22 off@90 on@200 taken@200";
    assert_prints(run("Sharing", "-t clique:1 -d 1s"), expected);
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn timers_that_are_built_from_16_bits_keep_time() {
    let expected = "fine until 3125
        alarm at 65535
        waited until 131232, which is 131232 in the run
        slow overflow at 65536
        timer 1 at 100000, after 97 periods and 48 overflows
        slow overflow at 131072";
    assert_prints(run("Clocks", "-t clique:1 -d 130s"), expected);

    // Nodes 1 and 2 each make a mistake.
    let careless = run("Clocks", "-t clique:3 -d 1s").fails(1, "node 2 failed");
    for said in ["startOneShotAt has a t0 that lies in the future", "past the last of its VirtualizeTimerC"] {
        assert!(careless.stderr.contains(said), "{said}: {}", careless.stderr);
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn streams_and_stores_work_beside_the_applications_own_scheduler_sensor_and_interfaces() {
    let expected = "urgent
        stores checked
        3 readings at 12288
        2 readings at 20480
        3 readings at 32768
        stream: 0, 125000
        stream: 1, 0
        now: 0, 7
        held
        released
        arbitrated: 0, 7
        DEBUG (0): Beep for 20 ms.";
    assert_prints(run("Parts", "-t clique:1 -d 2s --sensor 7 --dbg SounderC --sanitize"), expected);
}
