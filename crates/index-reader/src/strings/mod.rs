//! Patterns and queries as packed symbols, and their comparison with the text.

mod extender;
mod packing;
mod view;

pub(crate) use extender::Extender;
pub(crate) use packing::Packer;
pub(crate) use view::View;
