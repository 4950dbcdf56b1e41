//! The shortest string that occurs just once, by the textbook: it ends one letter into the edge of
//! the leaf whose parent is shallowest.
//!
//! Run it with `cargo run --example shortest_unique -- INDEX`.

use index_reader::Index;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let index = Index::open(std::env::args_os().nth(1).ok_or("give the path of an index")?)?;
    let mut best: Option<Vec<u8>> = None;
    let mut walk = index.root().top_down();
    while let Some(node) = walk.next() {
        let len = node.string_depth() + 1;
        if best.as_ref().is_some_and(|best| best.len() as u64 <= len) {
            walk.skip_children();
        } else if let Some(leaf) = node.children().find(|c| c.is_leaf() && c.string_depth() >= len)
        {
            best = Some(leaf.label(0..len));
        }
    }
    index.check_damage()?;
    println!("{}", best.ok_or("every string occurs twice")?.escape_ascii());
    Ok(())
}
