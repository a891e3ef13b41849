mod inclusion;
pub(crate) mod judge;
mod repair;

use hedgerow_grammar::{Budget, Overlaps, Particle, Precedence, determinism};

fn conflict_count<O>(model: &Particle<O>, precedence: Precedence) -> usize {
    determinism(&Overlaps::of(model), precedence, &mut Budget::new(usize::MAX)).conflicts.len()
}
