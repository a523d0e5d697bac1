//! The link layer as an application sees it.

use std::fs;

use assert_cmd::Command;
use mdwarf::desync::Algorithm;
use mdwarf::mac::Mode;
use mdwarf::sim::{Network, Selection};
use predicates::str::contains;

use crate::build;
use crate::common::settings;

fn mdwarf(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mdwarf"));
    command.env("MDWARF_CACHE", std::path::absolute("target").unwrap()).args(arguments.split(' '));
    command
}

fn printed(command: &mut Command) -> String {
    String::from_utf8(command.assert().success().get_output().stdout.clone()).unwrap()
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn the_sender_reports_every_outcome() {
    let expected = [
        "started: SUCCESS, and again EALREADY",
        "too long: ESIZE",
        "twice: EBUSY",
        "full: ENOMEM",
        "cancel a stranger: FAIL",
        "3: ECANCEL",
        "4: ECANCEL",
        "5: ECANCEL",
        "0: SUCCESS, acked",
        "2: SUCCESS, acked",
        "7: SUCCESS",
        "1: ENOACK",
        "6: SUCCESS",
        "stopped: SUCCESS",
        "started: SUCCESS, and again EALREADY",
        "8: SUCCESS, acked",
    ];
    for mac in ["MDWARF_MAC_STOCK", "MDWARF_MAC_SLEEP"] {
        let said =
            printed(&mut mdwarf(&format!("run nesc/test/sender -t chain:2 -d 60s --dbg Test -D MDWARF_MAC={mac}")));
        let by =
            |node| said.lines().filter_map(|line| line.strip_prefix(&format!("DEBUG ({node}): "))).collect::<Vec<_>>();
        assert_eq!(by(1), expected, "{mac}");
        assert_eq!(by(0), [0, 2, 7, 8].map(|index| format!("got {index} in 1 byte")), "{mac}");
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn one_changed_line_keeps_hidden_senders_apart() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["SlottedApp.h", "SlottedAppP.nc"] {
        let text = fs::read_to_string(format!("nesc/slotted/{name}")).unwrap();
        fs::write(folder.path().join(name), text.replace("REPORT_EVERY = 2048", "REPORT_EVERY = 5")).unwrap();
    }
    let stock = fs::read_to_string("nesc/slotted/SlottedAppC.nc").unwrap();
    let stock =
        stock.replace("new SlottedReceiverC", "new AMReceiverC").replace("SlottedRadioC as", "ActiveMessageC as");
    // For each sender: how many of its reports arrived, and the count in the last.
    let reports = |sender| {
        fs::write(folder.path().join("SlottedAppC.nc"), stock.replace("new SlottedSenderC", sender)).unwrap();
        let said = printed(mdwarf("run -t star:6 -d 40s --dbg Slotted").arg(folder.path()));
        let last_leaf =
            said.lines().filter_map(|line| line.strip_prefix("DEBUG (0): report ")?.strip_suffix(" from 5"));
        last_leaf.fold((0, 0), |(arrived, _), count| (arrived + 1, count.parse::<u32>().unwrap() + 1))
    };
    let ((arrived, sent), (slotted_arrived, slotted_sent)) = (reports("new AMSenderC"), reports("new SlottedSenderC"));
    assert!(
        3 * arrived < 2 * sent && slotted_sent > 200 && slotted_arrived == slotted_sent,
        "{arrived} of {sent}, {slotted_arrived} of {slotted_sent}"
    );
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn the_example_sleeps_and_reports_each_count_once() {
    let said = printed(&mut mdwarf(
        "run nesc/slotted -t star:4 -d 120s --loss 5% --dbg Slotted -D MDWARF_MAC=MDWARF_MAC_SLEEP",
    ));
    for leaf in 1..4 {
        let counts = said
            .lines()
            .filter_map(|line| line.strip_prefix("DEBUG (0): report ")?.strip_suffix(&format!(" from {leaf}")));
        let counts: Vec<u16> = counts.map(|count| count.parse().unwrap()).collect();
        assert!(counts.len() > 50 && counts.iter().copied().eq(0..counts.len() as u16), "{counts:?}");
    }

    let settings = settings("star:4", |s| {
        (s.nesc, s.program) = (Selection::All, Some(build::loaded("nesc/slotted")));
        (s.node.algorithm, s.node.max_payload, s.mac, s.periods) = (Algorithm::MDwarfPlus, 28, Mode::Sleep, 60);
    });
    assert!(Network::new(&settings, 1).unwrap().run().unwrap().radio_on.unwrap() < 0.05);
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn what_cannot_work_is_refused() {
    mdwarf("run nesc/slotted -t chain:2 -d 1s -D LOW_POWER_LISTENING")
        .assert()
        .failure()
        .stderr(contains("Use MAC=sleep"));
    for (options, cause) in [
        ("--acks --traffic csma", "not by CSMA"),
        ("--acks --max-payload 28 --data-payload 29", "cannot send data of 29"),
        ("--acks --mote nesc/slotted", "does not pass the simulator's data"),
    ] {
        mdwarf(&format!("sim -t chain:2 --nesc all {options}")).assert().code(2).stderr(contains(cause));
    }
}
