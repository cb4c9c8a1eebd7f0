//! The `ballroots` command.

fn main() -> std::process::ExitCode {
    ballroots::cli::run(std::env::args_os()).into()
}
