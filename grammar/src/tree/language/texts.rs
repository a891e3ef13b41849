//! Chooses texts that tell some value patterns apart.

use std::rc::Rc;

use super::explorer::Explorer;
use crate::tree::document::Texts;
use crate::tree::{Map, Pattern, Set, ValueKey};
use crate::{Spent, Symbol};

/// The text that stands among elements.
pub(super) const FILLER: &str = "x";

/// Texts that many datatypes reject, tried beside the examples.
const PROBES: [&str; 5] = ["", FILLER, "0", "x y", "%"];

/// For each way in which a text can match some of the patterns, one such text.
pub(super) type TextCases = Rc<Map<Vec<bool>, Symbol>>;

impl Explorer<'_> {
    pub(super) fn text_cases(&mut self, values: Vec<Pattern>) -> Result<TextCases, Spent> {
        if let Some(known) = self.text_cases.get(&values) {
            return Ok(known.clone());
        }
        let was_complete = std::mem::replace(&mut self.is_complete, true);
        let texts = values.iter().map(|&value| Texts::of(&mut self.grammar.patterns, value, self.budget));
        let texts = texts.collect::<Result<Vec<_>, _>>()?;
        let mut holders = Map::<ValueKey, Vec<usize>>::default();
        for (index, texts) in texts.iter().enumerate() {
            texts.keys.iter().for_each(|&key| holders.entry(key).or_default().push(index));
        }
        let cases = Rc::new(if self.values.are_real() {
            self.real_cases(&texts, &holders)?
        } else {
            self.conceivable_cases(&texts, &holders)?
        });
        // Cases that were cut off are not kept, so that every search that uses them learns of it.
        if self.is_complete {
            self.text_cases.insert(values, cases.clone());
        }
        self.is_complete &= was_complete;
        Ok(cases)
    }

    fn real_cases(
        &mut self,
        texts: &[Texts],
        holders: &Map<ValueKey, Vec<usize>>,
    ) -> Result<Map<Vec<bool>, Symbol>, Spent> {
        let mut examples = Vec::new();
        let mut taken = Map::<&[usize], usize>::default();
        for (key, holders) in holders {
            let count = taken.entry(holders).or_default();
            if let Some(example) = self.grammar.patterns.examples[key].filter(|_| self.has_room(*count)) {
                examples.push(example);
                *count += 1;
            }
        }
        let cost: usize = texts.iter().map(|texts| 1 + texts.keys.len()).sum();
        let mut cases = Map::default();
        for text in PROBES.map(Symbol::new).into_iter().chain(examples) {
            self.budget.spend(cost)?;
            let answers = texts.iter().map(|texts| texts.contains(text.as_str(), &self.grammar.patterns, self.test));
            if let Some(matches) = answers.collect() {
                cases.entry(matches).or_insert(text);
            }
        }
        Ok(cases)
    }

    /// The texts in the result mean nothing.
    fn conceivable_cases(
        &mut self,
        texts: &[Texts],
        holders: &Map<ValueKey, Vec<usize>>,
    ) -> Result<Map<Vec<bool>, Symbol>, Spent> {
        let keyless = |is_blank| texts.iter().map(|texts| texts.any || (is_blank && texts.blank)).collect();
        let mut cases: Map<Vec<bool>, _> = [true, false].into_iter().map(|b| (keyless(b), Symbol::empty())).collect();
        for holders in holders.values().collect::<Set<_>>() {
            if !self.has_room(cases.len()) {
                break;
            }
            self.budget.spend(cases.len() * texts.len())?;
            for mut matches in cases.keys().cloned().collect::<Vec<_>>() {
                holders.iter().for_each(|&index| matches[index] = true);
                cases.insert(matches, Symbol::empty());
            }
        }
        Ok(cases)
    }
}
