//! The `slipfield` command.

fn main() -> std::process::ExitCode {
    slipfield::run_command_line()
}
