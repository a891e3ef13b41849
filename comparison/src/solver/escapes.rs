//! The largest sets of outer rules, or of outer values, that something of the inner one escapes.
//!
//! A child that fewer outer rules generate can only be rejected in more places, so these sets stand for all.
//!
//! Source: dualize and advance (Gunopulos and others, 2003). Cost: linear in the outer rules, unless only several of
//! them together hold the inner one.

use hedgerow_grammar::{Budget, Spent};
use rustc_hash::FxHashSet;

/// `escaping` gives something that none of a set holds, if there is such a thing. There always is for the empty set.
pub(super) fn largest_escapes<T: Copy + Ord + std::hash::Hash, W>(
    outers: &[T],
    budget: &mut Budget,
    mut escaping: impl FnMut(&[T]) -> Option<W>,
) -> Result<Vec<(Vec<T>, W)>, Spent> {
    budget.spend(outers.len())?;
    if let Some(witness) = escaping(outers) {
        return Ok(vec![(outers.to_vec(), witness)]);
    }
    let partial: Vec<_> =
        outers.iter().copied().filter(|&one| outers.len() > 1 && escaping(&[one]).is_some()).collect();
    if let Some(witness) = escaping(&partial) {
        return Ok(vec![(partial, witness)]);
    }
    let (mut found, mut todo, mut seen) = (Vec::<(Vec<T>, W)>::new(), vec![Vec::new()], FxHashSet::default());
    while let Some(set) = todo.pop() {
        budget.spend(partial.len() * (1 + found.len()))?;
        if let Some((known, _)) = found.iter().find(|(known, _)| set.iter().all(|one| known.contains(one))) {
            for &other in partial.iter().filter(|other| !known.contains(other)) {
                let mut larger = [&set[..], &[other]].concat();
                larger.sort_unstable();
                todo.extend(seen.insert(larger.clone()).then_some(larger));
            }
        } else if let Some(mut witness) = escaping(&set) {
            let mut largest = set.clone();
            for &other in partial.iter().filter(|other| !set.contains(other)) {
                budget.spend(largest.len())?;
                largest.push(other);
                match escaping(&largest) {
                    Some(better) => witness = better,
                    None => _ = largest.pop(),
                }
            }
            found.push((largest, witness));
            todo.push(set);
        }
    }
    Ok(found)
}
