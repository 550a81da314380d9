//! What a finished process left, and assertions about it.

use std::process::Command;

use serde_json::Value;

pub struct Outcome {
    /// `None` if a signal ended the process.
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Outcome {
    /// Runs `command` to its end.
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self { status: output.status.code(), stdout: output.stdout, stderr: String::from_utf8(output.stderr).unwrap() }
    }

    /// Standard output, from a run that succeeded.
    #[track_caller]
    pub fn success(&self) -> &[u8] {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        &self.stdout
    }

    /// Standard output, from a run that succeeded and had nothing to say.
    #[track_caller]
    pub fn quiet_success(&self) -> &[u8] {
        assert_eq!(self.stderr, "");
        self.success()
    }

    /// Standard output as JSON, from a run that succeeded.
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_slice(self.success()).unwrap()
    }

    /// Asserts that standard error holds each of `phrases`.
    #[track_caller]
    pub fn assert_says(&self, phrases: &[&str]) {
        for phrase in phrases {
            assert!(self.stderr.contains(phrase), "no {phrase:?} in {:?}", self.stderr);
        }
    }

    /// Asserts an exit `status`, an empty standard output, and each of `phrases` on standard error.
    #[track_caller]
    pub fn assert_fails(&self, status: i32, phrases: &[&str]) {
        assert_eq!(self.status, Some(status), "{}", self.stderr);
        assert_eq!(self.stdout, b"");
        self.assert_says(phrases);
    }
}
