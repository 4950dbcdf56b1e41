//! What the indexed text says about itself: common substrings, repeats, runs and palindromes.

mod common;
mod direct;
mod inverted;
mod palindromes;
mod repeats;
mod supermaximal;
mod tandems;

pub use common::Among;
pub use palindromes::Palindromes;
pub use repeats::{Repeat, Repeats};
pub use tandems::{Tandem, Tandems};

/// The least length of a result, unless another is chosen.
const DEFAULT_MIN_LENGTH: u64 = 20;

/// The least length in force: the chosen one, or 1 when only the longest are wanted.
fn min_length(chosen: Option<u64>, longest: bool) -> u64 {
    chosen.unwrap_or(if longest { 1 } else { DEFAULT_MIN_LENGTH }).clamp(1, 1 << 48)
}
