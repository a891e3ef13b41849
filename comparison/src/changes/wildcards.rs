//! The names that a wildcard let through with any content, and that now have a declaration.

use hedgerow_analysis::derivation::{Difference, Kind};
use hedgerow_analysis::phrases;
use indexmap::IndexMap;

use super::pairs::{Pair, Pairs};
use crate::forest::Forest;
use crate::solver::Goals;
use crate::{NEW, OLD};

const NAMES_SHOWN: usize = 3;

/// One for each pair that holds such a wildcard, with its index.
pub(super) fn changes(forest: &mut Forest, goals: &mut Goals, pairs: &Pairs) -> Vec<(usize, Difference)> {
    let mut narrowed = IndexMap::<usize, Vec<&Pair>>::new();
    for pair in &pairs.all {
        if let Some(parent) = pair.parent
            && pair.rules.map(|rule| forest.element(rule).is_undeclared) == [true, false]
            && pair.escapes(forest, goals)
        {
            narrowed.entry(parent).or_default().push(pair);
        }
    }
    let change = |(parent, children): (usize, Vec<&Pair>)| {
        let names: Vec<_> = children.iter().map(|child| format!("`{}`", child.name.local)).collect();
        let message =
            format!("a wildcard admitted any {}, where now a declaration counts", phrases::list(&names, NAMES_SHOWN));
        let [old, new] = [OLD, NEW].map(|side| forest.element(children[0].rules[side]).span);
        (parent, Difference { kind: Kind::WildcardRestriction, attribute: None, old, new, message })
    };
    narrowed.into_iter().map(change).collect()
}
