mod brute_force;
mod completion;
mod errors;
mod properties;
mod size;
mod typing;
mod validity;
mod versions;
