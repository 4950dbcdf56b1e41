//! Puts every kind of question to an index that may be damaged. The fuzzer shares this file.

use index_reader::{Among, Error, Index, MatchMode, Method, Place};

/// Ends a streaming query after some rows: a valid index can have quadratically many.
struct Enough;

impl From<Error> for Enough {
    fn from(error: Error) -> Self {
        assert!(!error.to_string().is_empty());
        Self
    }
}

fn few<T>() -> impl FnMut(T) -> Result<(), Enough> {
    let mut rows = 0..2000;
    move |_| rows.next().map(drop).ok_or(Enough)
}

/// The answers mean nothing; what counts is that each call returns.
pub const QUERIES: [fn(&Index, &[u8]); 6] = [records, search, matches, structure, common, tree];

fn records(index: &Index, _query: &[u8]) {
    let _ = (index.verify(1), index.digest(), index.meta().count(), index.sections().count());
    for record in index.records().take(100) {
        let _ = (
            record.description(),
            record.md5(),
            record.extract(..),
            record.extract(record.len() / 2..),
        );
        let _ = index.record_named(record.name());
    }
}

fn search(index: &Index, query: &[u8]) {
    for len in [1, 3, 9, 40, 400] {
        let pattern = &query[..len.min(query.len())];
        let plain = index.search();
        let near = plain.mismatches(2);
        let forced =
            [Method::Pieces, Method::Walk, Method::Scan].map(|method| near.force_method(method));
        for search in
            [plain, plain.first(1), plain.prefix(true), near.suffix(true)].iter().chain(&forced)
        {
            let _ = (search.count(pattern), search.records(pattern), search.locate_sorted(pattern));
            let _ = search.locate(pattern).map(Iterator::count);
        }
    }
}

fn matches(index: &Index, query: &[u8]) {
    for min_length in [1, 14, 300] {
        for mode in [MatchMode::Mem, MatchMode::MumRef, MatchMode::Mum, MatchMode::Smem] {
            let _ = index.matcher().mode(mode).min_length(min_length).for_each(&[query], few());
        }
    }
}

fn structure(index: &Index, _query: &[u8]) {
    for min_length in [1, 14, 300] {
        let repeats = index.repeats().min_length(min_length);
        let _ = (repeats.for_each(few()), repeats.supermaximal(true).for_each(few()));
        let _ = index.tandems().min_length(min_length).for_each(few());
        let _ = index.palindromes().min_length(min_length).mirror(min_length == 1).for_each(few());
    }
    let _ =
        (index.repeats().longest(true).for_each(few()), index.palindromes().longest(true).find());
}

fn common(index: &Index, query: &[u8]) {
    let _ = (
        index.matcher().longest_length(&[query]),
        index.for_each_longest_match(&[query], 1, few()),
    );
    let _ =
        [Among::All, Among::AtLeast(1), Among::AtLeast(2)].map(|among| index.longest_common(among));
    let (a, b) = (Place::new(0, query.len() as u64 / 3), Place::new(index.record_count() / 2, 1));
    let _ =
        (index.lce(a, b), index.leaf_at(a), index.matching_statistics(query).map(|s| s.lce(0, a)));
}

fn tree(index: &Index, query: &[u8]) {
    let root = index.root();
    let _ = (root.bottom_up().count(), root.leaves().map(|leaf| (leaf.place(), leaf.lcp())).last());
    let mut previous = root;
    for node in root.top_down().step_by(23) {
        let _ = (node.edge_label(), node.leftmost_leaf(), node.lca(&previous).path_label());
        let _ = std::iter::successors(Some(node), |node| node.parent()).count();
        let _ = std::iter::successors(Some(node), |node| node.suffix_link()).take(9).count();
        previous = node;
    }
    index.cursor().extend(query);
}
