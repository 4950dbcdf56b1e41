//! The `suftree` command, run as its users run it.

mod check;
mod diff;
mod fixtures;
mod known_answers;
mod support;
mod verify;
