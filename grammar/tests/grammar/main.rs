mod change;
mod determinism;
mod models;
mod notation;
mod rewrite;
mod tree;
mod unrolled;
