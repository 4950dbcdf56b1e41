//! What docs/input.md promises, through the public API.

mod compressed;
mod files;
mod lists;
mod noticed;
mod properties;
mod refused;
mod same_as_clean;
mod specimens;
mod support;
