//! Tests that run the real binary.

mod arrays;
mod batch;
mod eval;
mod exact;
mod factor;
mod functions;
mod gauss;
mod generate;
mod input;
mod limits;
mod matrices;
mod output;
mod plot;
mod quotients;
#[cfg(unix)]
mod recipes;
mod regions;
mod roots;
mod saved;
mod start;
mod tables;

use std::io::Write;
use std::process::{Command, Stdio};

/// What a run left behind.
#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ballroots"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Runs `ballroots` with `input` on its standard input.
pub fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    let mut child = command(arguments).spawn().unwrap();
    let (mut pipe, input) = (child.stdin.take().unwrap(), input.as_ref());
    // The program may answer before it has read all, or end without reading.
    let output = std::thread::scope(|scope| {
        scope.spawn(move || drop(pipe.write_all(input)));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

impl Run {
    /// The output of a run that must have been complete.
    #[track_caller]
    pub fn complete(self) -> String {
        assert_eq!(self.status, 0, "{}", self.err);
        self.out
    }

    /// Checks for exit status 2, no output, and a message with `cause` in it.
    #[track_caller]
    pub fn refused(&self, cause: &str) {
        assert!(
            self.status == 2 && self.out.is_empty() && self.err.contains(cause),
            "wanted `{cause}` in {self:?}"
        );
    }
}
