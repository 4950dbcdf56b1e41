//! The digest of an index and the MD5 of each record.

use index_format::{RecordTable, Sections, Spelling};
use md5::Md5;
use rayon::prelude::*;
use sha2::{Digest, Sha256};

pub(super) fn of(sections: &(impl Sections + Sync)) -> ([u8; 32], Vec<[u8; 16]>) {
    let metadata = sections.metadata();
    let (table, spelling) = (RecordTable::new(sections), Spelling::new(sections));
    let extent = |record| table.extent(record).unwrap_or_default();
    let digest = || {
        let mut digest = Sha256::new();
        digest.update(metadata.alphabet.name());
        digest.update("\n");
        for record in 0..metadata.records {
            let (name, extent) = (table.name(record).unwrap_or_default(), extent(record));
            digest.update((name.len() as u64).to_le_bytes());
            digest.update(name);
            digest.update((extent.end - extent.start).to_le_bytes());
            spelling.for_each_piece(extent, |letters| digest.update(letters));
        }
        digest.finalize().into()
    };
    // SAM's M5 tag: the printable ASCII characters, in upper case.
    let md5 = |record: usize| {
        let mut md5 = Md5::new();
        spelling.for_each_piece(extent(record as u64), |letters| {
            if !letters.iter().fold(true, |all, letter| all & letter.is_ascii_graphic()) {
                // In prose `retain` would mispredict a branch at every word.
                let mut kept = 0;
                for place in 0..letters.len() {
                    letters[kept] = letters[place];
                    kept += usize::from(letters[kept].is_ascii_graphic());
                }
                letters.truncate(kept);
            }
            letters.make_ascii_uppercase();
            md5.update(letters);
        });
        <[u8; 16]>::from(md5.finalize())
    };
    rayon::join(digest, || (0..metadata.records as usize).into_par_iter().map(md5).collect())
}
