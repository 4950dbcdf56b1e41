//! Every query against brute force, on seeded synthetic texts.

mod corpus;
mod damage;
mod exercise;
mod matching;
mod naive_tree;
mod opening;
mod proof;
mod search;
mod structure;
mod tree;
