//! A scratch folder to run the command in, and checks on what it printed.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

pub const SUFTREE: &str = env!("CARGO_BIN_EXE_suftree");

/// Command lines are split at spaces, and paths in them are relative to the folder.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// Holds `in.fa` and its index `x.stx`.
    pub fn with_dna(fasta: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write("in.fa", fasta).ok("build in.fa --alphabet dna -o x.stx");
        sandbox
    }

    /// Holds the texts as `t1`, `t2` and so on, and their index `x.stx`.
    pub fn with_texts(texts: &[&str]) -> Self {
        let (sandbox, mut line) = (Self::new(), "build --alphabet text -o x.stx".to_owned());
        for (number, text) in (1..).zip(texts) {
            sandbox.write(&format!("t{number}"), text);
            line += &format!(" t{number}");
        }
        sandbox.ok(&line);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The names in the folder, hidden ones too, sorted.
    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(SUFTREE);
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command
    }

    pub fn run(&self, line: &str) -> Run {
        Run::of(&mut self.command(line), b"")
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        self.run(line).exits(0).text()
    }

    /// The rows of a table without its header, with spaces for tabs.
    #[track_caller]
    pub fn rows(&self, line: &str) -> Vec<String> {
        let table = self.ok(line);
        assert!(table.starts_with('#'), "no header: {table}");
        table.lines().skip(1).map(|row| row.replace('\t', " ")).collect()
    }

    /// A command that must end with status 2 and a message that holds all the `words`.
    #[track_caller]
    pub fn refuses(&self, line: &str, words: &[&str]) {
        self.run(line).exits(2).says(words);
    }
}

#[derive(Debug)]
pub struct Run {
    /// `None` after a signal.
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command, stdin: &[u8]) -> Self {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // The command need not read all its input.
            scope.spawn(move || pipe.write_all(stdin).ok());
            child.wait_with_output().unwrap()
        });
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        Self { status: output.status.code(), stdout: output.stdout, stderr }
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into_owned()
    }

    #[track_caller]
    pub fn exits(&self, status: i32) -> &Self {
        assert_eq!(self.status, Some(status), "stderr: {}\nstdout: {}", self.stderr, self.text());
        self
    }

    /// Standard error must hold all the `words`.
    #[track_caller]
    pub fn says(&self, words: &[&str]) -> &Self {
        for word in words {
            assert!(self.stderr.contains(word), "no {word:?} in: {}", self.stderr);
        }
        self
    }
}

/// Seeded random bases.
pub fn random_dna(seed: u64, len: usize) -> String {
    let mut state = seed;
    let mut base = || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        char::from(b"ACGT"[(state >> 62) as usize])
    };
    (0..len).map(|_| base()).collect()
}
