//! `verify` tells a sound index (0) from a faulty one (1) and from a mistake in the call (2).

use index_format::{Container, FileKind, Metadata, Section};

use crate::support::{Run, Sandbox};

const FASTA: &str = ">one first\nGATTACAnnNNacgt\n>two\nCCGGTTAAGATTACA\n";

/// Rewrites a section of `x.stx` as `bad.stx`, with checksums to match.
fn forge(sandbox: &Sandbox, section: Section, change: impl FnOnce(&mut Vec<u8>)) {
    let file = sandbox.read("x.stx");
    let container = Container::parse(&file).unwrap();
    let mut bytes = container.find(section).unwrap().of(&file).to_vec();
    change(&mut bytes);
    let sections = container.covered().iter().map(|extent| {
        (extent.id, true, if extent.id == section as u32 { &bytes } else { extent.of(&file) })
    });
    sandbox.write("bad.stx", Container::assemble(FileKind::Index, &sections.collect::<Vec<_>>()));
}

fn digest(sandbox: &Sandbox) -> String {
    let info: serde_json::Value = serde_json::from_str(&sandbox.ok("info x.stx --json")).unwrap();
    info["digest"].as_str().unwrap().into()
}

#[test]
fn a_sound_index_passes_and_the_line_says_what_was_proven() {
    let sandbox = Sandbox::with_dna(FASTA);
    assert_eq!(sandbox.ok("verify x.stx"), "x.stx: OK (checksums)\n");
    let digest = digest(&sandbox).to_uppercase();
    let line = format!("verify x.stx --deep --digest {digest} --source in.fa");
    assert_eq!(sandbox.ok(&line), "x.stx: OK (checksums, tree, digest, source)\n");
    Run::of(&mut sandbox.command("verify - --deep"), &sandbox.read("x.stx")).exits(0);
}

#[test]
fn damage_anywhere_is_a_fault_that_names_its_section() {
    let sandbox = Sandbox::with_dna(FASTA);
    let file = sandbox.read("x.stx");
    let sections = Container::parse(&file).unwrap().extents.into_iter().filter(|e| e.len > 0);
    let header = [0, 5, 13, 17, 50].map(|offset| (offset, "header".to_owned()));
    for (offset, name) in sections
        .flat_map(|e| [0, e.len - 1].map(|at| ((e.offset + at) as usize, e.name())))
        .chain(header)
    {
        let mut damaged = file.clone();
        damaged[offset] ^= 4;
        sandbox
            .write("bad.stx", damaged)
            .run("verify bad.stx")
            .exits(1)
            .says(&["bad.stx", &format!("`{name}`")]);
    }
    for len in [0, 3, 100, file.len() - 1] {
        sandbox.write("cut.stx", &file[..len]).run("verify cut.stx").exits(1).says(&["cut short"]);
    }
}

#[test]
fn mistakes_in_the_call_are_errors() {
    let sandbox = Sandbox::with_dna(FASTA);
    sandbox.refuses("verify missing.stx", &["missing.stx"]);
    sandbox.refuses("verify in.fa", &["FASTA"]);
    sandbox.refuses("verify x.stx --digest abc", &["64 hexadecimal"]);
    sandbox.refuses("verify x.stx --source missing.fa", &["missing.fa"]);
    sandbox.refuses("verify x.stx --lines", &["--source"]);
    sandbox.refuses("verify - --source -", &["only once"]);
}

#[test]
fn only_the_proof_catches_a_wrong_tree_with_right_checksums() {
    let sandbox = Sandbox::with_dna(FASTA);
    forge(&sandbox, Section::Depths, |depths| depths[3] += 1);
    sandbox.ok("verify bad.stx");
    sandbox.run("verify bad.stx --deep").exits(1).says(&["`depths`", "entry 3"]);
}

#[test]
fn the_digest_is_worked_out_and_not_just_read() {
    let sandbox = Sandbox::with_dna(FASTA);
    let line = format!("--digest {}", "0".repeat(64));
    sandbox.run(&format!("verify x.stx {line}")).exits(1).says(&[&digest(&sandbox)]);
    forge(&sandbox, Section::Metadata, |block| {
        *block = Metadata { digest: [0; 32], ..Metadata::decode(block).unwrap() }.encode();
    });
    sandbox.run(&format!("verify bad.stx {line}")).exits(1).says(&["digest is not that of"]);
}

#[test]
fn any_other_source_is_a_fault_that_says_where() {
    let sandbox = Sandbox::with_dna(FASTA);
    let others = [
        (
            FASTA.replace("CCGG", "CCAG"),
            "'two' has 'G' in the index and 'A' in the source at position 2",
        ),
        (FASTA.replace("acgt", "acgT"), "at position 14"),
        (FASTA.replace("acgt", "acg"), "'one' has 15 letters in the index and 14"),
        (FASTA.replace("acgt", "acgtt"), "'one' has 15 letters in the index and 16"),
        (FASTA.replace("two", "2"), "record 2 is 'two' in the index and '2'"),
        (FASTA.split(">two").next().unwrap().into(), "source ends before the index's record 'two'"),
        (FASTA.to_owned() + ">three\nA\n", "index ends before the source's record 'three'"),
        (">one\nGATTACAPEPTIDE\n".into(), "not an index of the source"),
    ];
    for (fasta, words) in others {
        sandbox
            .write("other.fa", fasta)
            .run("verify x.stx --source other.fa")
            .exits(1)
            .says(&[words]);
    }
    sandbox.write("a.fa", ">one\r\nGATTACA\r\nnnNNacgt\r\n").write("b.fa", ">two\nCCGGTTAAGATTACA");
    sandbox.ok("verify x.stx --source a.fa b.fa");
}

#[test]
fn a_text_source_is_read_with_the_options_of_the_build() {
    let sandbox = Sandbox::new();
    sandbox.write("t.txt", "one line\nand another\n").ok("build t.txt --lines -o x.stx");
    sandbox.ok("verify x.stx --source t.txt --lines");
    sandbox.run("verify x.stx --source t.txt").exits(1).says(&["'t.txt:1'"]);
    sandbox
        .run("verify x.stx --source t.txt --lines --ignore-case")
        .exits(1)
        .says(&["--ignore-case"]);
}

#[cfg(unix)]
#[test]
fn an_index_works_from_a_read_only_folder_with_its_source_gone() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::PermissionsExt;

    let sandbox = Sandbox::with_dna(FASTA);
    sandbox.ok("check x.stx x.toml --update");
    fs::remove_file(sandbox.path("in.fa")).unwrap();
    let set_mode =
        |name, mode| fs::set_permissions(sandbox.path(name), Permissions::from_mode(mode)).unwrap();
    [("x.stx", 0o444), ("x.toml", 0o444), (".", 0o555)]
        .into_iter()
        .for_each(|(n, m)| set_mode(n, m));
    // Permissions do not bind root, so the times show that nothing was written.
    let times =
        || [".", "x.stx"].map(|name| sandbox.path(name).metadata().unwrap().modified().unwrap());
    let before = times();
    for line in ["verify x.stx --deep", "check x.stx x.toml", "diff x.stx x.stx", "info x.stx"] {
        sandbox.ok(line);
    }
    assert_eq!(
        sandbox.rows("locate x.stx GATTACA"),
        ["one 0 7 GATTACA 0 +", "two 8 15 GATTACA 0 +"]
    );
    assert_eq!(times(), before);
    set_mode(".", 0o755);
}
