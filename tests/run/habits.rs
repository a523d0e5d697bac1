//! `run --like`: where TOSSIM and a mote differ, each is followed as asked, and leaning on it gets one warning.

use crate::support::{Bench, Outcome};

/// What `HabitsP` does for the orders `(node, order)`, a second apart. Node 3 hears node 1, which does not hear it.
fn run(name: &str, orders: &[(u16, u8)], options: &str) -> Outcome {
    let bench = Bench::new(&format!("habits-{name}"));
    let lines = (2..).zip(orders).map(|(second, (node, order))| format!("{second}s 9->{node} 7 {order:02X}\n"));
    bench.write("orders", &lines.collect::<String>()).write("links", "1 2 -50\n2 1 -50\n1 0 -50\n0 1 -50\n1 3 -50\n");
    let application = std::path::absolute("tests/run/apps/Habits").unwrap();
    bench.mdwarf(&format!("-q run {} -t links -d 9s --inject orders {options}", application.display())).success()
}

fn printed(outcome: &Outcome) -> String {
    outcome.stdout.replace("DEBUG ", "").lines().collect::<Vec<_>>().join(", ")
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn each_habit_is_tossims_or_a_motes_as_asked_and_is_warned_of_once_in_both() {
    let cases: [(u8, &str, &str, &str); 7] = [
        (3, "(2): got 1 2 in 2", "(2): got 42 2 in 2", "type 6 was changed between send and sendDone"),
        (4, "(2): got 1 0 in 1", "(2): got 1 2 in 1", "too short a length for a message of type 6"),
        (5, "(1): send 2", "(1): send 0, (2): got 1 2 in 200", "TOSH_DATA_LENGTH is 28"),
        (6, "(1): start 5", "(1): start 0, (1): on", "SplitControl.start is called on the radio while it is stopping"),
        (7, "(1): send 5, (0): got 1 2 in 2", "(1): send 5, (2): got 1 2 in 2", "still being sent"),
        (8, "(3): got 1 2 in 2", "(3): got 1 2 in 2, (1): done 0 1", "asks node 3 for an ack"),
        (9, "(1): send 4", "(1): send 0", "serial line is used while it is not started"),
    ];
    for (order, on_a_mote, in_tossim, warning) in cases {
        for (like, expected) in [("mote", on_a_mote), ("tossim", in_tossim)] {
            assert_eq!(printed(&run("each", &[(1, order)], &format!("--dbg Out --like {like}"))), expected);
            let twice = run("each", &[(1, order), (1, order)], &format!("--like {like}"));
            assert_eq!(twice.stderr.matches(warning).count(), 1, "{like}: {}", twice.stderr);
        }
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_variable_outside_modules_is_shared_only_like_tossim_and_outlasts_a_reboot_there() {
    let on_motes = "(1): 11 1, (2): 11 1, (1): 11 1";
    let in_tossim = "(1): 11 1, (2): 12 1, (1): 13 1";
    for (options, expected) in [("", on_motes), ("--like tossim", in_tossim), ("--like tossim --sanitize", in_tossim)] {
        let outcome = run("shared", &[(1, 1), (2, 1), (1, 1)], &format!("--dbg Out --reboot 1@3500ms {options}"));
        assert_eq!(printed(&outcome), expected);
        assert_eq!(outcome.stderr.lines().count(), 1, "{}", outcome.stderr);
        assert!(outcome.stderr.contains("the variable tally is declared outside any module, and node 1"));
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn like_tossim_random_numbers_are_tinyoss_own_whatever_the_seed() {
    let drawn = |options| printed(&run("random", &[(1, 2), (2, 2)], &format!("--dbg Out {options}")));
    // As TOSSIM 2.1.2 prints them.
    let expected = "(1): 33614 49743 1804289383, (2): 50421 30049 846930886";
    assert_eq!([drawn("--like tossim"), drawn("--like tossim --seed 2")], [expected; 2]);
    assert!(drawn("") != expected && drawn("") != drawn("--seed 2"));
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_stop_during_a_send_ends_it_with_eoff_only_like_tossim() {
    let stopped = |options| printed(&run("stop", &[(1, 10)], &format!("--dbg Out {options}")));
    assert_eq!(stopped(""), "(2): got 1 2 in 2");
    assert_eq!(stopped("--like tossim"), "(2): got 1 2 in 2, (1): done 4 0");
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_sound_program_gets_no_warning_and_a_negative_timer_does() {
    for like in ["mote", "tossim"] {
        assert_eq!(run("sound", &[(1, 0), (1, 12), (2, 0)], &format!("--like {like}")).stderr, "");
        assert!(run("sound", &[(1, 11)], &format!("--like {like}")).stderr.contains("as a negative time would be"));
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn tossims_own_channels_print_by_name_or_are_named_as_absent() {
    let sending = "(1): AM: Sending packet (id=6, len=2) to 2";
    let shown = |options| run("channels", &[(1, 0)], options);
    assert!(printed(&shown("--like tossim --dbg AM")).contains(sending));
    assert!(printed(&shown("--like tossim --dbg all,AM")).contains(sending));
    assert_eq!(printed(&shown("--like tossim --dbg all")), "(2): got 1 2 in 2");
    let plain = shown("--dbg AM,SNR");
    assert!(plain.stdout.is_empty() && plain.stderr.contains("AM print only with --like tossim"));
    assert!(plain.stderr.contains("SNR are absent"));
}
