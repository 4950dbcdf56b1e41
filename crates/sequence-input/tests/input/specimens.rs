//! Outside FASTQ test files, such as Biopython's, from the folder that `SUFTREE_SPECIMENS` names.
//! Files named `error_*` must be refused with a line; the others must be read whole.

use std::fs;
use std::io::Read;
use std::path::Path;

use crate::support::*;

/// Returns how many files were read and how many refused.
fn check_folder(folder: &Path) -> (usize, usize) {
    let (mut valid, mut faulty) = (0, 0);
    for entry in fs::read_dir(folder).expect("the folder of specimens") {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_string_lossy();
        if name.starts_with("LICENSE") || name.starts_with("README") {
            continue;
        }
        let bytes = fs::read(&path).unwrap();
        let results = in_every_role(&bytes);
        if name.starts_with("error_") {
            for result in results {
                assert!(result.expect_err(&name).line().is_some(), "{name}");
            }
            faulty += 1;
        } else {
            let [references, queries, patterns] = results.map(|result| result.expect(&name));
            assert_eq!(references.records, queries.records, "{name}");
            assert_eq!(references.records, patterns.records, "{name}");
            assert_whole(&name, &bytes, &queries);
            valid += 1;
        }
    }
    (valid, faulty)
}

/// Writing the records again must give the file, but for white space and repeated headers.
fn assert_whole(name: &str, bytes: &[u8], outcome: &Outcome) {
    let mut text = String::new();
    if flate2::read::MultiGzDecoder::new(bytes).read_to_string(&mut text).is_err() {
        text = String::from_utf8(bytes.to_vec()).unwrap();
    }
    let squeeze = |text: &str| text.split_whitespace().collect::<String>();
    let text = squeeze(&text);
    let mut rest = &text[..];
    for (record, qualities) in outcome.records.iter().zip(&outcome.qualities) {
        let (header, letters) = record.rsplit_once('|').unwrap();
        let header = squeeze(&header.replacen('|', "", 1));
        rest = rest.strip_prefix(&format!("@{header}{letters}+")).expect(name);
        rest = rest.strip_prefix(&header).unwrap_or(rest).strip_prefix(qualities).expect(name);
    }
    assert_eq!(rest, "", "{name}");
}

#[test]
fn specimens_are_read_whole_or_refused() {
    let own = tempfile::tempdir().unwrap();
    fs::write(own.path().join("wrapped.fastq"), "@a b\nAC\nGT\n+a b\n@I\nII\n").unwrap();
    fs::write(own.path().join("error_short.fastq"), "@a\nACGT\n+\nIII\n").unwrap();
    assert_eq!(check_folder(own.path()), (1, 1));

    if let Some(folder) = std::env::var_os("SUFTREE_SPECIMENS") {
        let (valid, faulty) = check_folder(Path::new(&folder));
        assert!(valid > 0 && faulty > 0, "{valid} valid and {faulty} faulty files in {folder:?}");
    }
}
