//! The `suftree` command, run as its users run it.

mod known_answers;
mod support;
