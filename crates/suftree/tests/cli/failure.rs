//! Builds that are killed or run out of room, and readers that live through a rebuild.
#![cfg(target_os = "linux")]

use std::fs;
use std::io::{Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::support::{Run, SUFTREE, Sandbox, random_dna};

/// A small index, and a larger input to rebuild it from.
fn sample() -> Sandbox {
    let dir = Sandbox::with_dna(">old\nGATTACA\n");
    dir.write("new.fa", format!(">new\n{}\n", random_dna(7, 1_500_000)));
    dir
}

/// A shell line in which `$0` is the command.
fn shell(dir: &Sandbox, line: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", line, SUFTREE]).current_dir(dir.path(""));
    command
}

#[allow(unsafe_code)]
fn send(child: &Child, signal: i32) {
    // SAFETY: it takes two numbers, and the child has not been waited for, so the id is its own.
    assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
}

/// Waits until the build has written to its output, which may be a file without a name.
fn wait_for_writes(child: &mut Child, dir: &Sandbox) {
    let folder = dir.path("").canonicalize().unwrap();
    let is_output = |entry: fs::DirEntry| {
        let in_folder =
            |file: std::path::PathBuf| file.starts_with(&folder) && !file.ends_with("new.fa");
        fs::read_link(entry.path()).is_ok_and(in_folder)
            && fs::metadata(entry.path()).is_ok_and(|file| file.is_file() && file.len() > 0)
    };
    while !fs::read_dir(format!("/proc/{}/fd", child.id())).unwrap().flatten().any(is_output) {
        assert!(child.try_wait().unwrap().is_none(), "the build ended before it was seen writing");
        std::thread::sleep(Duration::from_millis(1));
    }
}

#[test]
fn a_build_stopped_midway_leaves_the_old_index() {
    let dir = sample();
    let (old, files) = (dir.read("x.stx"), dir.files());
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGKILL] {
        let mut command = dir.command("build new.fa -o x.stx --quiet --threads 1");
        #[allow(unsafe_code)]
        // SAFETY: `signal` is safe between fork and exec. The tests may have been started with
        // some signals ignored, which the command would respect.
        unsafe {
            command.pre_exec(move || {
                libc::signal(signal, libc::SIG_DFL);
                Ok(())
            })
        };
        let mut child = command.spawn().unwrap();
        wait_for_writes(&mut child, &dir);
        send(&child, signal);
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert!(dir.read("x.stx") == old, "signal {signal}");
        assert!(signal == libc::SIGKILL || dir.files() == files, "{:?}", dir.files());
    }
}

#[test]
fn a_build_under_nohup_outlives_the_terminal() {
    let dir = sample();
    let mut build = shell(&dir, "trap '' HUP; exec \"$0\" build - -o x.stx --quiet");
    let mut child = build.stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.as_ref().unwrap().write_all(&dir.read("new.fa")[..300_000]).unwrap();
    send(&child, libc::SIGHUP);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_limit_on_file_size_is_an_error_and_leaves_the_old_index() {
    let dir = sample();
    let (old, files) = (dir.read("x.stx"), dir.files());
    let mut build = shell(&dir, "ulimit -f 200; exec \"$0\" build new.fa -o x.stx");
    Run::of(&mut build, b"").exits(2).says(&["cannot write x.stx"]);
    assert!(dir.read("x.stx") == old && dir.files() == files);
    let mut query = shell(&dir, "ulimit -f 0; exec \"$0\" count x.stx A -o out");
    Run::of(&mut query, b"").exits(2).says(&["cannot write out"]);
}

#[test]
fn a_reader_lives_through_a_rebuild() {
    let dir = Sandbox::with_dna(format!(">old\n{}\n", random_dna(8, 200_000)));
    let expected = dir.run("suffixes x.stx").stdout;
    let mut reader =
        dir.command("suffixes x.stx --threads 1").stdout(Stdio::piped()).spawn().unwrap();
    let (mut pipe, mut found) = (reader.stdout.take().unwrap(), vec![0; 100]);
    pipe.read_exact(&mut found).unwrap();
    dir.write("new.fa", ">new\nACGT\n").ok("build new.fa -o x.stx");
    pipe.read_to_end(&mut found).unwrap();
    assert!(reader.wait().unwrap().success() && found == expected);
}

#[test]
fn a_new_index_follows_the_umask() {
    let dir = Sandbox::with_dna(">a\nACGT\n");
    for (umask, mode) in [("022", 0o644), ("007", 0o660)] {
        let line = format!("umask {umask}; exec \"$0\" build in.fa -o {umask}.stx");
        Run::of(&mut shell(&dir, &line), b"").exits(0);
        let file = fs::metadata(dir.path(&format!("{umask}.stx"))).unwrap();
        assert_eq!(file.permissions().mode() & 0o777, mode);
    }
}

#[test]
fn an_endless_header_is_refused_under_a_memory_cap() {
    let dir = Sandbox::with_dna(">a\nACGT\n");
    for line in ["build - -o y.stx --memory 100M", "count x.stx -f -", "match x.stx -"] {
        let line = format!("ulimit -d 200000; (printf '>'; yes | tr -d '\\n') | \"$0\" {line}");
        Run::of(&mut shell(&dir, &line), b"").exits(2).says(&["line 1", "limit"]);
    }
}
