//! The three algorithms against each other and against two plain oracles.

mod online;
mod oracles;
mod same_bytes;
mod texts;
