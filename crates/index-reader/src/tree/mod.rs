//! The suffix tree as nodes, for algorithms of your own.

mod cursor;
mod leaf;
mod node;
mod walk;

pub use cursor::Cursor;
pub use leaf::{Leaf, Leaves};
pub use node::{Children, Node};
pub use walk::{BottomUp, TopDown};
