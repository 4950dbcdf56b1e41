//! `build`, `prepare` and `merge`.

use crate::support::{Run, Sandbox, random_dna};

fn sample() -> Sandbox {
    let repeat = random_dna(3, 700);
    Sandbox::with_dna(format!(">a\n{}NN{repeat}\n>b\n{repeat}\n", random_dna(4, 60_000)))
}

#[test]
fn every_way_to_build_gives_the_same_bytes() {
    let dir = sample();
    for flags in [
        "--threads 1",
        "--threads 2",
        "--threads 7",
        "--memory 100M",
        "--algorithm dc3",
        "--algorithm ukkonen",
    ] {
        dir.ok(&format!("build in.fa -o y.stx {flags}"));
        assert!(dir.read("y.stx") == dir.read("x.stx"), "{flags}");
    }
    Run::of(&mut dir.command("build - -o z.stx"), &dir.read("in.fa")).exits(0);
    assert!(dir.read("z.stx") == dir.read("x.stx"));
}

#[test]
fn parts_merge_into_the_plain_build_or_are_refused_by_name() {
    let dir = sample();
    dir.ok("prepare in.fa -o shared");
    dir.ok("build --prepared shared --part 1/3 -o p1");
    dir.ok("build --prepared shared --part 2/3 -o p2");
    dir.ok("build in.fa --part 3/3 -o p3");
    dir.ok("merge p3 p1 p2 -o merged");
    dir.ok("build --prepared shared -o whole");
    assert!(dir.read("merged") == dir.read("x.stx") && dir.read("whole") == dir.read("x.stx"));

    dir.write("other.fa", ">o\nACGT\n").ok("build other.fa --part 3/3 -o foreign");
    let mut bytes = dir.read("p3");
    *bytes.last_mut().unwrap() ^= 1;
    dir.write("damaged", bytes).write("copy", dir.read("p2"));
    for (parts, named) in [
        ("p1 p3", "2/3 is missing"),
        ("p1 p2 copy p3", "copy"),
        ("p1 p2 foreign", "foreign"),
        ("p1 p2 damaged", "damaged"),
        ("p1 p2 x.stx", "x.stx"),
        ("p1 p2 absent", "absent"),
    ] {
        dir.refuses(&format!("merge {parts} -o refused"), &[named]);
    }
    assert!(!dir.path("refused").exists());
    dir.refuses("merge p1 p2 p3 -o p1", &["overwrite"]);
    dir.refuses("count p1 A", &["suftree merge"]);
    dir.refuses("build in.fa --part 4/3 -o p", &["4/3"]);
    dir.refuses("build --prepared shared --lines -o p", &["--lines"]);
}

#[test]
fn input_options() {
    let dir = Sandbox::new();
    dir.write("t", "One\ntwo ONE\n").ok("build t --lines --ignore-case -o x.stx");
    assert_eq!(dir.rows("records x.stx one"), ["one t:1", "one t:2"]);
    assert_eq!(dir.ok("extract x.stx t:2"), "two ONE");
    dir.write("t", b"caf\xe9").ok("build t --encoding latin1 -o x.stx");
    assert_eq!(dir.rows("count x.stx é"), ["é 1"]);
    dir.write("t", b"\xff\xfe!\0").ok("build t --raw -o x.stx");
    assert_eq!(dir.run("extract x.stx").stdout, b"\xff\xfe!\0");
    dir.write("p.fa", ">p\nMKLXLPEF*\n").run("build p.fa -o x.stx").exits(0).says(&["protein"]);
    assert_eq!(dir.rows("count x.stx l LXL"), ["l 2", "LXL 0"]);
    assert_eq!(dir.run("build p.fa -o x.stx --quiet").exits(0).stderr, "");
}

#[test]
fn a_build_that_cannot_work_is_refused_and_leaves_nothing() {
    let dir = sample();
    dir.refuses("build in.fa -o ./in.fa", &["overwrite the input"]);
    dir.refuses("build absent.fa -o nowhere/y.stx", &["nowhere/y.stx"]);
    dir.refuses("build absent.fa -o y.stx", &["absent.fa"]);
    dir.refuses("build x.stx -o y.stx", &["x.stx", "index"]);
    dir.refuses("build in.fa -o -", &["give -o a file"]);
    dir.refuses("build in.fa -o y.stx --memory 10K", &["needs at least", "--memory"]);
    dir.refuses("build in.fa -o y.stx --meta novalue", &["KEY=VALUE"]);
    assert_eq!(dir.files(), ["in.fa", "x.stx"]);
}
