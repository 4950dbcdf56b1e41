//! What holds for every command.

use serde_json::Value;

use crate::support::{Run, Sandbox, random_dna};

/// Each table, and its columns.
const TABLES: [(&str, &str); 13] = [
    ("info x.stx --records", "record length md5 description"),
    ("suffixes x.stx", "record start lcp"),
    ("count x.stx -f p.txt -k 1", "pattern count"),
    ("locate x.stx -f p.txt -k 2 --max-hits 3", "record start end pattern mismatches strand"),
    ("records x.stx -f p.txt", "pattern record"),
    ("match x.stx in.fa -l 12", "record start end query query_start query_end strand length"),
    ("matstats x.stx in.fa", "query position length record start"),
    ("lcs x.stx", "record start end length"),
    ("lcs x.stx in.fa", "record start end query query_start query_end strand length"),
    ("repeats x.stx -l 12", "record start end record2 start2 end2 strand length"),
    ("tandems x.stx -l 8", "record start end period copies"),
    ("palindromes x.stx -l 8", "record start end length"),
    ("lce x.stx a 5 b 9", "record position record2 position2 length"),
];

fn sample() -> Sandbox {
    let (a, b) = (random_dna(5, 20_000), random_dna(6, 15_000));
    let dir = Sandbox::with_dna(format!(">a one\n{a}\n>b two\n{b}{}\n", &a[..400]));
    dir.write("p.txt", (0..300).map(|n| format!("{}\n", &a[n * 11..][..10])).collect::<String>());
    dir
}

#[test]
fn tables_have_their_columns_in_both_formats_at_any_thread_count() {
    let dir = sample();
    for (line, columns) in TABLES {
        let table = dir.ok(&format!("{line} --threads 1"));
        assert!(dir.ok(&format!("{line} --threads 2 --verify")) == table, "{line}");
        assert_eq!(dir.ok(&format!("{line} --threads 7 -o out")), "");
        assert!(dir.read("out") == table.as_bytes(), "{line}");

        let (header, rows) = table.split_once('\n').unwrap();
        assert_eq!(header, format!("#{}", columns.replace(' ', "\t")));
        let json = dir.ok(&format!("{line} --format jsonl"));
        assert!(!rows.is_empty() && rows.lines().count() == json.lines().count(), "{line}");
        for (row, object) in rows.lines().zip(json.lines()).take(50) {
            let object: Value = serde_json::from_str(object).unwrap();
            let field = |column| object[column].to_string().replace('"', "");
            assert_eq!(columns.split(' ').map(field).collect::<Vec<_>>().join("\t"), row);
        }
    }
}

#[test]
fn an_output_never_replaces_an_input() {
    let dir = sample();
    for (line, _) in TABLES {
        for input in line.split(' ').filter(|word| word.contains('.')) {
            dir.refuses(&format!("{line} -o ./{input}"), &["overwrite", input]);
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_output_is_an_error_even_at_the_last_flush() {
    let dir = sample();
    let others = ["extract x.stx a:1-5", "tree x.stx --depth 1", "info x.stx", "--help"];
    for line in TABLES.map(|(line, _)| line).into_iter().chain(others) {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let output = dir.command(line).stdout(full).output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{line}");
        assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write"), "{line}");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let dir = sample();
    for line in TABLES.map(|(line, _)| line).into_iter().chain(["extract x.stx"]) {
        let (_, closed) = std::io::pipe().unwrap();
        let output = dir.command(line).arg("-q").stdout(closed).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]), "{line}");
    }
}

#[test]
fn a_dash_is_standard_input() {
    let dir = sample();
    let expected = dir.ok("count x.stx -f p.txt");
    assert_eq!(Run::of(&mut dir.command("count - -f p.txt"), &dir.read("x.stx")).text(), expected);
    assert_eq!(
        Run::of(&mut dir.command("count x.stx -f - -o -"), &dir.read("p.txt")).text(),
        expected
    );
    dir.refuses("count - -f -", &["only once"]);
}

#[cfg(unix)]
#[test]
fn fields_are_escaped() {
    use std::os::unix::ffi::OsStrExt;
    let dir = Sandbox::with_texts(&["text"]);
    let pattern = std::ffi::OsStr::from_bytes(b"a\t\n\\\"\x01\xff");
    let table = Run::of(dir.command("count x.stx").arg(pattern), b"").stdout;
    assert_eq!(table, b"#pattern\tcount\na\\t\\n\\\\\"\x01\xff\t0\n");
    let json = Run::of(dir.command("count x.stx --format jsonl").arg(pattern), b"").stdout;
    assert_eq!(serde_json::from_slice::<Value>(&json).unwrap()["pattern"], "a\t\n\\\"\x01\\xff");
}

#[test]
fn completions_and_manual_pages() {
    let dir = Sandbox::new();
    assert!(dir.ok("completions bash").contains("--max-hits"));
    dir.ok("manpages man");
    assert!(String::from_utf8(dir.read("man/suftree-locate.1")).unwrap().contains("SAM"));
    dir.refuses("", &["Usage"]);
}
