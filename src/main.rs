//! The `mdwarf` command.

fn main() -> std::process::ExitCode {
    mdwarf::cli::main()
}
