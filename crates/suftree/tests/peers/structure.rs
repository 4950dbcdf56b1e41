//! `repeats` and `palindromes` against Vmatch, on Escherichia coli.

use crate::peer::{agree, data, fields, number, peer, sorted};
use crate::support::Sandbox;

/// The two starts and the length of each pair that Vmatch finds.
fn vmatch(sandbox: &Sandbox, flags: &str) -> Vec<[usize; 3]> {
    let table = peer(sandbox, &format!("vmatch {flags} vm"));
    sorted(fields(&table).map(|row| [row[2], row[6], row[0]].map(number)))
}

fn repeats(sandbox: &Sandbox, flags: &str) -> Vec<[usize; 3]> {
    let table = sandbox.ok(&format!("repeats x.stx {flags}"));
    sorted(fields(&table).map(|row| [row[1], row[4], row[7]].map(number)))
}

#[test]
fn repeats_and_palindromes_agree_with_vmatch() {
    let sandbox = Sandbox::with_dna(data("ecoli-k12.fa"));
    peer(&sandbox, "mkvtree -db in.fa -dna -pl -allout -indexname vm");
    for length in [16, 20, 100] {
        let direct = vmatch(&sandbox, &format!("-d -l {length}"));
        agree("direct", &repeats(&sandbox, &format!("-l {length} --strand forward")), &direct, 100);

        // Vmatch lists a palindrome as a stretch paired with itself.
        let pairs = vmatch(&sandbox, &format!("-p -l {length}"));
        let (palindromes, inverted): (Vec<_>, Vec<_>) = pairs.iter().partition(|p| p[0] == p[1]);
        let ours = repeats(&sandbox, &format!("-l {length} --strand reverse"));
        agree("inverted", &ours, &inverted, 100);
        let both = sorted(direct.into_iter().chain(inverted));
        agree("both", &repeats(&sandbox, &format!("-l {length}")), &both, 100);

        let table = sandbox.ok(&format!("palindromes x.stx -l {length}"));
        let ours = sorted(fields(&table).map(|row| [row[1], row[1], row[3]].map(number)));
        agree("palindromes", &ours, &palindromes, if length <= 20 { 20 } else { 0 });
    }
}
