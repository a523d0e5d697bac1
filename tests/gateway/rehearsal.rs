//! The rehearsal in the manual, as it is printed but for its ports.

use std::os::unix::fs::symlink;

use nix::sys::signal::Signal;

use crate::rig::broker::Broker;
use crate::rig::terminal::Terminal;
use crate::support::{Program, eventually};

const MANUAL: &str = include_str!("../../docs/gateway.md");

#[test]
#[ignore = "needs nescc and mosquitto: run scripts/test"]
fn the_rehearsal_works_from_an_empty_folder_with_only_the_binary() {
    // These reserve two ports, and give two empty folders.
    let (home, bin) = (Broker::stopped(), Broker::stopped());
    symlink(env!("CARGO_BIN_EXE_mdwarf"), bin.file("mdwarf")).unwrap();
    let manual = MANUAL.replace("18830", &home.port.to_string()).replace("9002", &bin.port.to_string());
    let script =
        |line: &str| format!("cd '{}' && PATH='{}':$PATH exec {line}", home.file("").display(), bin.file("").display());
    let start = |line: &str| Program::start(home.tool("sh -c").arg(script(line)));
    let block = manual.split("```sh\n").nth(1).and_then(|rest| rest.split("```").next()).unwrap();
    let [export, broker, run, bridge, subscribe, watch] = block.lines().collect::<Vec<_>>()[..] else {
        panic!("{block}")
    };

    start(export).wait().succeeded();
    let broker = start(broker);
    broker.expect_log(" running");
    let (run, bridge, subscriber, terminal) = (start(run), start(bridge), start(subscribe), Terminal::new(80, 24));
    let _watch = terminal.run(&script(watch));
    let expect_published = |text: &str| {
        let what = || format!("{text:?}; the logs:\n{}{}", run.log(), bridge.log());
        eventually(what, || subscriber.line_if_any().filter(|line| line.contains(text)))
    };
    assert!(expect_published("motes/8/sample_msg").contains(r#""origin":8"#));
    terminal.expect("sample_msg");

    let command = manual.split('`').find(|code| code.starts_with("mosquitto_pub")).unwrap();
    start(command).wait().succeeded();
    expect_published(r#"motes/sent {"ok":true"#);
    run.signal(Signal::SIGINT);
    expect_published(r#""connected":false"#);
    terminal.expect("AWAY");
    bridge.signal(Signal::SIGKILL);
    expect_published("motes/status offline");
}
