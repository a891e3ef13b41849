mod determinism;
mod models;
mod notation;
mod unrolled;
