//! Paths, folders, progress and the output check.

use std::fs;
use std::path::Path;

use sequence_input::*;

use crate::support::*;

fn read(path: &Path) -> Result<Outcome> {
    read_references(vec![path.into()], &ReferenceOptions::new())
}

#[test]
fn a_folder_is_its_files_in_sorted_order() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path();
    fs::create_dir(root.join("b dir")).unwrap();
    for (name, text) in [("c", "cat"), ("b dir/x y", "words"), ("a", ""), ("a2", "\n")] {
        fs::write(root.join(name), text).unwrap();
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink(root, root.join("b dir/loop")).unwrap();
    let expected = ["a||", "a2||\n", "b dir/x y||words", "c||cat"];
    assert_eq!(
        read(root).unwrap().records,
        expected.map(|tail| format!("{}/{tail}", root.display()))
    );

    let mut reader = References::open([root], &ReferenceOptions::new()).unwrap();
    let progress = reader.progress();
    while reader.next_record().unwrap().is_some() {}
    assert_eq!((progress.bytes_read(), progress.bytes_total()), (9, Some(9)));
}

#[cfg(target_os = "linux")]
#[test]
fn a_path_that_is_not_utf8() {
    use std::os::unix::ffi::OsStrExt;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(std::ffi::OsStr::from_bytes(b"caf\xE9 1.gz"));
    fs::write(&path, "some words").unwrap();
    let mut reader = References::open([&path], &ReferenceOptions::new()).unwrap();
    assert_eq!(reader.next_record().unwrap().unwrap().name(), path.as_os_str().as_bytes());
}

#[test]
fn missing_and_empty_inputs() {
    let folder = tempfile::tempdir().unwrap();
    refused(read(folder.path()), ErrorKind::Empty, &["no sequence"]);
    let missing = ErrorKind::Io(std::io::ErrorKind::NotFound);
    refused(read(&folder.path().join("gone.fa")), missing, &["gone.fa", "check the path"]);
    let inputs = vec![input("none", ""), input("n", ">n\nNN\n"), input("p", ">p\nMKVLE\n")];
    let outcome = read_references(inputs, &ReferenceOptions::new()).unwrap();
    assert_eq!(outcome.records, ["n||NN", "p||MKVLE"]);
    assert!(outcome.notice(NoticeKind::EmptyInput).starts_with("none"));
    let twice = read_references(vec!["-".into(), "-".into()], &ReferenceOptions::new());
    refused(twice, ErrorKind::Usage, &["standard input"]);
}

#[test]
fn the_output_must_not_be_an_input() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    fs::create_dir(at("in")).unwrap();
    fs::write(at("in/a.fa"), ">a\nA\n").unwrap();
    fs::write(at("old.stx"), "").unwrap();
    let mut clashes = vec![("in/a.fa", "in/../in/a.fa"), ("in", "in/a.fa"), ("in", "in/new.stx")];
    #[cfg(unix)]
    {
        fs::hard_link(at("in/a.fa"), at("hard")).unwrap();
        std::os::unix::fs::symlink(at("in/a.fa"), at("soft")).unwrap();
        std::os::unix::fs::symlink(at("in"), at("alias")).unwrap();
        clashes.extend([("in/a.fa", "hard"), ("soft", "in/a.fa"), ("in/a.fa", "soft")]);
        clashes.extend([("in", "hard"), ("in", "alias/new.stx")]);
    }
    for (input, output) in clashes {
        let error = check_output([at(input)], at(output)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::OutputIsInput, "{input} and {output}");
    }
    for output in ["old.stx", "in.stx"] {
        check_output([at("in"), at("in/a.fa")], at(output)).unwrap();
    }
}
