//! Compares what two contents hold once their attributes are decided: children with text between them, or one text.

use hedgerow_grammar::tree::{Node, Pattern};
use hedgerow_grammar::{Budget, Spent};
use rustc_hash::FxHashMap;

use super::alphabet::{Alphabet, Reading};
use super::escapes::largest_escapes;
use super::{Found, Solver};
use crate::forest::{ANY_TEXT, BLANK, Forest};
use crate::witness::{Child, Piece};

/// The letters of each pair of contents are kept, so the budget also has to bound their memory.
const STEPS_PER_LETTER: usize = 8;

impl Solver<'_, '_> {
    pub(super) fn check_content(&mut self, contents @ [inner, outer]: [Pattern; 2], budget: &mut Budget) -> Found {
        if inner == outer {
            return Ok(None);
        }
        let [mine, theirs] = contents.map(|content| self.forest.whole_texts(content));
        if self.forest.patterns.has_element(inner) {
            let has_values = theirs.iter().any(|&key| key != ANY_TEXT && key != BLANK);
            if let Some(children) = self.check_children(contents, has_values, budget)? {
                return Ok(Some(children));
            }
        }
        budget.spend(mine.len() * theirs.len())?;
        Ok(mine.into_iter().find_map(|key| self.value_outside(key, &theirs, None)).map(|text| vec![Piece::Text(text)]))
    }

    /// With `has_values`, the outer content is taken to match whatever has no child element.
    fn check_children(&mut self, [inner, mut outer]: [Pattern; 2], has_values: bool, budget: &mut Budget) -> Found {
        let alphabet = self.alphabet([inner, outer], budget)?;
        if has_values {
            outer = self.forest.patterns.choice(&[outer, Pattern::TEXT]);
        }
        let factors = alphabet.factors(self.forest, [inner, outer]);
        for (index, &factor) in factors.iter().enumerate() {
            if let Some(mut pieces) = alphabet.counterexample(self.forest, factor, budget)? {
                let others = factors.iter().enumerate().filter(|&(other, _)| other != index);
                pieces.extend(others.map(|(_, &[inner, _])| Piece::Smallest(inner)));
                return Ok(Some(pieces));
            }
        }
        Ok(None)
    }

    /// The letters of small children come first, which makes counterexamples small.
    fn alphabet(&mut self, contents @ [inner, outer]: [Pattern; 2], budget: &mut Budget) -> Result<Alphabet, Spent> {
        let letters = self.forest.letters(contents);
        budget.spend(letters.len() * STEPS_PER_LETTER)?;
        let mut letters = Vec::from_iter(letters.iter());
        letters.sort_by_cached_key(|letter| letter.rules[0].iter().map(|&rule| self.forest.rule_size(rule)).min());
        let mut readings = Vec::new();
        for (letter, own) in letters.iter().enumerate() {
            let (Some(name), [mine, theirs]) = (own.names.example(), &own.rules) else { continue };
            let plain = |rule| Child { rule, name, goal: None };
            for &rule in mine {
                for (barred, child) in largest_escapes(theirs, budget, |outers| self.ask(plain(rule), outers))? {
                    let readers = theirs.iter().copied().filter(|reader| !barred.contains(reader));
                    let readers = (!barred.is_empty()).then(|| readers.collect());
                    readings.push(Reading { child, letter, size: child.size(self.forest, self.goals), readers });
                }
            }
            readings.extend(theirs.iter().map(|&rule| Reading { child: plain(rule), letter, size: 0, readers: None }));
        }
        let mut by_rule = FxHashMap::<_, Vec<_>>::default();
        readings.iter().enumerate().for_each(|(index, it)| by_rule.entry(it.child.rule).or_default().push(index));
        let text = (self.forest.has_text(inner) && !is_mixed(self.forest, outer)).then_some(letters.len());
        Ok(Alphabet { readings, by_rule, text })
    }
}

/// Whether it is written so that any text may stand anywhere.
fn is_mixed(forest: &Forest, content: Pattern) -> bool {
    match forest.patterns.node(content) {
        Node::Choice(branches) => branches.iter().all(|&branch| is_mixed(forest, branch)),
        _ => forest.strands(content).contains(&Pattern::TEXT),
    }
}
