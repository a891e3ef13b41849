//! The roots that come and go.

use hedgerow_analysis::derivation::{Difference, Kind};
use hedgerow_analysis::neutral::ElementId;
use hedgerow_grammar::tree::NonTerminal;
use rustc_hash::FxHashSet;

use super::Effect;
use super::pairs::{Pair, Pairs, held, step};
use crate::forest::Forest;
use crate::{NEW, OLD};

/// Each with its path. In a DTD or an XSD a new child is a new root too, which is then no change of its own.
pub(super) fn changes(forest: &mut Forest, pairs: &Pairs) -> Vec<(String, Difference, Effect)> {
    let mut changes = Vec::new();
    for side in [OLD, NEW] {
        let (other, starts) = (&forest.versions[1 - side], [forest.starts[side], forest.starts[1 - side]]);
        let letters = forest.letters(starts);
        let mut lone: Vec<_> = letters.iter().filter(|letter| letter.rules[1].is_empty()).collect();
        if lone.is_empty() {
            continue;
        }
        let held = held(forest, side);
        lone.sort_by_key(|letter| held.contains(&letter.rules[0][0]));
        let is_declared = |pair: &&Pair| !forest.element(pair.rules[1 - side]).is_undeclared;
        let paired: Vec<_> = pairs.all.iter().filter(is_declared).map(|pair| pair.rules[side]).collect();
        let kept: FxHashSet<_> = paired.iter().copied().collect();
        let mut explained = FxHashSet::<NonTerminal>::default();
        explained.extend(forest.reach(&paired, |_| true).into_iter().filter(|rule| !kept.contains(rule)));
        for letter in lone {
            let rule = letter.rules[0][0];
            if forest.element(rule).is_global && explained.contains(&rule) {
                continue;
            }
            explained.extend(forest.reach(&[rule], |below| !explained.contains(&below) && !kept.contains(&below)));
            let (name, span) = (step(&letter.names), forest.element(rule).span);
            let has_namesake = |&root: &ElementId| other.model[root].name().is_some_and(|it| it.local.as_str() == name);
            let full = letter.names.example().filter(|_| other.model.roots.iter().any(has_namesake));
            let shown = full.map_or(name.to_owned(), |full| full.to_string());
            let (kind, [old, new], message, effect) = match side {
                OLD => (Kind::ChoiceRestriction, [span, other.span], "can no longer be the root", Effect::Certain),
                _ => (Kind::ChoiceExtension, [other.span, span], "can now be the root", Effect::None),
            };
            let difference = Difference { kind, attribute: None, old, new, message: format!("`{shown}` {message}") };
            changes.push((format!("/{name}"), difference, effect));
        }
    }
    changes
}
