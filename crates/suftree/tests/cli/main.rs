//! The `suftree` command, run as its users run it.

mod analysing;
mod building;
mod check;
#[cfg(unix)]
mod cookbook;
mod damage;
mod diff;
mod dotplot;
mod failure;
mod fixtures;
mod inspecting;
mod known_answers;
mod mistakes;
mod mummer;
mod rules;
mod searching;
mod support;
mod verify;
