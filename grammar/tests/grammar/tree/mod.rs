mod brute_force;
mod competition;
mod language;
mod names;
mod sketch;
