mod determinism;
mod models;
mod notation;
mod tree;
mod unrolled;
