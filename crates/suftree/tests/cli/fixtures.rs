//! The frozen indexes of format 1 still open, prove, answer and rebuild alike.

use std::fs;
use std::path::Path;

use crate::support::Sandbox;

/// A copy of the fixtures, and the name and the build arguments of each.
fn fixtures() -> (Sandbox, Vec<(String, String)>) {
    let sandbox = Sandbox::new();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/format-1");
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        sandbox.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    let builds = String::from_utf8(sandbox.read("builds.txt")).unwrap();
    let builds = builds.lines().map(|line| line.split_once(' ').unwrap());
    let builds: Vec<_> = builds.map(|(name, arguments)| (name.into(), arguments.into())).collect();
    assert_eq!(builds.len(), sandbox.files().iter().filter(|f| f.ends_with(".stx")).count());
    (sandbox, builds)
}

#[test]
fn each_is_proven_and_gives_its_recorded_answers() {
    let (sandbox, builds) = fixtures();
    for (name, arguments) in builds {
        let source = arguments.split(" --meta").next().unwrap();
        sandbox.ok(&format!("verify {name}.stx --deep --source {source}"));
        assert!(sandbox.ok(&format!("check {name}.stx {name}.toml")).contains("checks passed"));
    }
}

#[test]
fn every_algorithm_rebuilds_each_to_the_same_bytes() {
    let (sandbox, builds) = fixtures();
    for (name, arguments) in builds {
        for algorithm in ["sort", "dc3", "ukkonen"] {
            sandbox.ok(&format!("build {arguments} --algorithm {algorithm} -o rebuilt"));
            assert!(
                sandbox.read("rebuilt") == sandbox.read(&format!("{name}.stx")),
                "{name}, {algorithm}"
            );
        }
    }
    sandbox.refuses("build dna.fa --algorithm dc3 --part 1/2 -o part", &["--algorithm sort"]);
}

#[test]
fn every_section_has_content() {
    let file = fixtures().0.read("dna.stx");
    for extent in index_format::Container::parse(&file).unwrap().extents {
        assert!(extent.of(&file).iter().any(|&byte| byte != 0), "{}", extent.name());
    }
}
