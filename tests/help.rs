//! What every command offers.

#![cfg(feature = "cli")]

use assert_cmd::Command;

fn output(arguments: &[&str]) -> String {
    let assert = Command::new(env!("CARGO_BIN_EXE_mdwarf")).args(arguments).assert().success();
    String::from_utf8(assert.get_output().stdout.clone()).unwrap()
}

fn commands() -> Vec<String> {
    let help = output(&["--help"]);
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names.filter(|name| !["", "help"].contains(name)).map(str::to_owned).collect()
}

#[test]
fn every_help_has_an_example_of_its_command() {
    assert!(commands().len() >= 13);
    for command in commands() {
        let help = output(&[&command, "--help"]);
        let examples = help.split_once("Example").map(|(_, examples)| examples);
        assert!(examples.is_some_and(|examples| examples.contains(&format!("mdwarf {command}"))), "{help}");
    }
}

#[test]
fn completions_know_every_command() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = output(&["completions", shell]);
        assert!(script.contains("topology") && commands().iter().all(|command| script.contains(command)), "{shell}");
    }
}
