//! The `suftree` command, run as its users run it.

mod check;
mod diff;
mod dotplot;
mod fixtures;
mod known_answers;
mod mummer;
mod support;
mod verify;
