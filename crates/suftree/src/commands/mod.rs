//! One module for each command, with its `Args` and its `run`.

pub mod build;
pub mod count;
pub mod info;
pub mod locate;
pub mod matches;
pub mod records;
