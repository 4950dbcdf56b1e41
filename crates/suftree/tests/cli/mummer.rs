//! `mummer` without MUMmer at hand. The `peers` tests hold it to the real one.

use crate::support::{Run, Sandbox, random_dna};

const REFERENCE: &str = ">r1 first\nCCGATTACAGGNNNNTTGACC\n>second\nAAACTGGTCATGCAA\n";
const QUERY: &str = ">q one\nggnnnnttgTGATTACAT\n>empty\n>q\nTGCATGACCAG\n";

fn pair() -> Sandbox {
    let sandbox = Sandbox::with_dna(REFERENCE);
    sandbox.write("q.fa", QUERY);
    sandbox
}

#[test]
fn the_layout_is_mummers() {
    let expected = "\
> q  Len = 18
  r1             3        11         7
gattaca
  r1            10         1         9
ggnnnnttg
> q Reverse  Len = 18
> empty  Len = 0
> empty Reverse  Len = 0
> q  Len = 11
> q Reverse  Len = 11
  second         4        11        11
ctggtcatgca
";
    assert_eq!(pair().ok("mummer -mum -b -c -s -L -l 7 in.fa q.fa"), expected);
}

#[test]
fn a_lone_record_is_named_only_on_request() {
    let sandbox = Sandbox::new();
    sandbox.write("r.fa", ">r\nMKVLXXWHEEL\n").write("q.fa", ">q\nAkvlxxwA\n");
    let row = "       2         2         6\n";
    assert_eq!(sandbox.ok("mummer -l 4 r.fa q.fa"), format!("> q\n{row}"));
    assert_eq!(sandbox.ok("mummer -F -l 4 r.fa q.fa"), format!("> q\n  r  {row}"));
    assert_eq!(sandbox.ok("mummer -n -l 1 r.fa q.fa"), "> q\n");
}

#[test]
fn an_index_with_blanks_warns_once_that_dash_n_applies() {
    let sandbox = pair();
    let with_n = sandbox.run("mummer -n -b -l 7 x.stx q.fa q.fa");
    assert_eq!(with_n.exits(0).stderr, "");
    assert_eq!(with_n.text(), sandbox.ok("mummer -n -b -l 7 in.fa q.fa q.fa"));
    let without = sandbox.run("mummer -b -l 7 x.stx q.fa q.fa");
    assert_eq!(without.exits(0).stderr.matches("-n applies").count(), 1);
    assert_eq!(without.text(), with_n.text());
}

#[test]
fn the_reference_may_come_from_a_pipe() {
    let sandbox = pair();
    for name in ["in.fa", "x.stx"] {
        let piped = Run::of(&mut sandbox.command("mummer -b -l 7 - q.fa"), &sandbox.read(name));
        assert_eq!(piped.exits(0).text(), sandbox.ok(&format!("mummer -b -l 7 {name} q.fa")));
    }
}

#[test]
fn sections_survive_batches_and_threads() {
    let (genome, mut queries, mut expected) = (random_dna(1, 50_000), String::new(), String::new());
    for n in 0..40_000 {
        queries += &format!(">{n}\n{}\n", &genome[n..n + 25 + n % 2 * 5]);
        expected += &format!("> {n}\n");
        if n % 2 == 1 {
            expected += &format!("{:8}         1        30\n", n + 1);
        }
        expected += &format!("> {n} Reverse\n");
    }
    let sandbox = Sandbox::new();
    sandbox.write("r.fa", format!(">r\n{genome}\n")).write("q.fa", queries);
    for line in ["-t 1 mummer -mum", "mummer -t 3 -maxmatch"] {
        assert!(sandbox.ok(&format!("{line} -b -l 30 r.fa q.fa")) == expected, "{line}");
    }
}

#[cfg(unix)]
#[test]
fn it_answers_to_the_name_mummer() {
    let sandbox = pair();
    std::os::unix::fs::symlink(crate::support::SUFTREE, sandbox.path("mummer")).unwrap();
    let run = |line: &str| {
        let mut command = std::process::Command::new(sandbox.path("mummer"));
        Run::of(command.args(line.split(' ')).current_dir(sandbox.path("")), b"")
    };
    let expected = sandbox.ok("mummer -maxmatch -l 5 in.fa q.fa");
    assert_eq!(run("-maxmatch -l 5 in.fa q.fa").exits(0).text(), expected);
    assert!(run("-help").exits(0).text().contains("-mumreference"));
}

#[test]
fn bad_requests_are_refused() {
    let sandbox = pair();
    sandbox.refuses("mummer -c in.fa q.fa", &["-b", "-r"]);
    sandbox.refuses("mummer -b -r in.fa q.fa", &["-b", "-r"]);
    sandbox.refuses("mummer -mum -maxmatch in.fa q.fa", &["-mum", "-maxmatch"]);
    sandbox.refuses("mummer -l 0 in.fa q.fa", &["from 1 up"]);
    sandbox.refuses("mummer absent.fa q.fa", &["absent.fa"]);
    sandbox.refuses("mummer in.fa q.fa absent.fa", &["absent.fa"]);
    sandbox.refuses("mummer - -", &["only once"]);
    sandbox.write("cut.stx", &sandbox.read("x.stx")[..500]);
    sandbox.refuses("mummer cut.stx q.fa", &["cut.stx"]);
    sandbox.ok("build in.fa --alphabet text -o text.stx");
    sandbox.refuses("mummer text.stx q.fa", &["text.stx", "suftree match"]);
}
