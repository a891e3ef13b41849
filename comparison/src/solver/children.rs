//! Compares what two contents hold once their attributes are decided: children with text between them, or one text.

use std::cell::OnceCell;

use hedgerow_grammar::tree::{Node, NonTerminal, Pattern, Patterns};
use hedgerow_grammar::{Budget, Spent};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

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
        let (mut readings, places) = (Vec::new(), OnceCell::new());
        for (letter, own) in letters.iter().enumerate() {
            let (Some(name), [mine, theirs]) = (own.names.example(), &own.rules) else { continue };
            let plain = |rule| Child { rule, name, goal: None };
            let teams = match theirs[..] {
                [] | [_] => theirs.iter().map(|&rule| vec![rule]).collect(),
                _ => teams(self.forest, theirs, places.get_or_init(|| places_of_rules(self.forest, outer))),
            };
            let teams: Vec<_> = teams.iter().map(Vec::as_slice).collect();
            for &rule in mine {
                for (barred, child) in largest_escapes(&teams, budget, |teams| self.ask(plain(rule), &teams.concat()))?
                {
                    let barred = barred.concat();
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

/// For each rule in a content, the choices that offer it, and its own pattern if it also stands outside them.
type Places = FxHashMap<NonTerminal, Vec<Pattern>>;

fn places_of_rules(forest: &Forest, content: Pattern) -> Places {
    let (patterns, mut places) = (&forest.patterns, Places::default());
    for whole in patterns.below(&[content], Patterns::has_element) {
        let is_choice = matches!(patterns.node(whole), Node::Choice(_));
        for &part in patterns.node(whole).parts() {
            if let Node::Element(rule) = *patterns.node(part) {
                places.entry(rule).or_default().push(if is_choice { whole } else { part });
            }
        }
    }
    places
}

/// Groups the rules that stand in the same places. It makes no difference which of a group generates a child, so
/// the subsets of twenty kinds of `<input>` in one choice need no search.
fn teams(forest: &Forest, rules: &[NonTerminal], places: &Places) -> Vec<Vec<NonTerminal>> {
    let mut teams = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
    rules.iter().for_each(|&rule| teams.entry((places.get(&rule), forest[rule].yields)).or_default().push(rule));
    teams.into_values().collect()
}

/// Whether it is written so that any text may stand anywhere.
fn is_mixed(forest: &Forest, content: Pattern) -> bool {
    match forest.patterns.node(content) {
        Node::Choice(branches) => branches.iter().all(|&branch| is_mixed(forest, branch)),
        _ => forest.strands(content).contains(&Pattern::TEXT),
    }
}
