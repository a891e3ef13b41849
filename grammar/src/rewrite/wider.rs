//! A small deterministic model that accepts more, for a language that has no deterministic model.
//!
//! The result is a chain of counted choices. Letters that can follow each other
//! both ways become one choice, and the choices stand in the order of their letters.
//!
//! Invariant: each letter occurs once, so the result has no conflict of its own.
//!
//! Cost: the minimal automaton, and up to four inclusion tests for each choice.

use super::attempt::{Draft, Outcome, Workshop};
use super::automaton::{components, minimal};
use super::expr::Expr;
use super::tree::{Clash, Region};
use super::{Wider, apply, inclusion};
use crate::Occurs;

impl<'w, 'a, O> Workshop<'w, 'a, O> {
    pub(super) fn wider(&mut self, clash: Clash) -> Option<(Region, Wider<'a, O>)> {
        let model = self.tree[0].particle;
        self.regions(clash, &[]).ok()?.into_iter().find_map(|region| {
            let replacement = self.at_each_grain(&region, Self::chain).ok()?;
            let widened = apply(model, [&replacement]);
            let news = inclusion(&widened, model, self.options.precedence, |_, _| true, self.budget).ok()??;
            Some((region, Wider { replacement, admits: news.children }))
        })
    }

    fn chain(&mut self, draft: &mut Draft<'w, 'a, O>) -> Outcome<'a, O> {
        let states = minimal(&draft.expr, &mut draft.languages, self.budget)?;
        // The letters and then the states, as one graph in which they alternate.
        let letters = states.iter().flat_map(|state| &state.moves).map(|&(letter, _)| letter + 1).max().unwrap_or(0);
        let mut graph = vec![Vec::new(); letters + states.len()];
        for (index, state) in states.iter().enumerate() {
            for &(letter, target) in &state.moves {
                graph[letters + index].push(letter);
                graph[letter].push(letters + target);
            }
        }
        let groups = components(&graph).into_iter().filter(|nodes| nodes[0] < letters && !graph[nodes[0]].is_empty());
        let choices: Vec<_> = groups
            .map(|nodes| Expr::choice(nodes.into_iter().filter(|&node| node < letters).map(Expr::letter)))
            .collect();
        let mut chain: Vec<_> = choices.iter().map(|choice| choice.repeat(Occurs::STAR)).collect();
        // Stars accept all that the region does, and every tighter count is proved to.
        for (index, choice) in choices.iter().enumerate() {
            for occurs in [Occurs::ONCE, Occurs::OPTIONAL, Occurs::PLUS, Occurs::STAR] {
                chain[index] = choice.repeat(occurs);
                if draft.languages.is_within(&draft.expr, &Expr::sequence(chain.clone()), self.budget)? {
                    break;
                }
            }
        }
        self.checked(draft, &Expr::sequence(chain))
    }
}
