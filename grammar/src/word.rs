//! Sequences of children, with repeat counts so that a huge one stays small.

use crate::Name;

/// A sequence of children.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Word(Vec<Run>);

#[derive(Debug, Clone, PartialEq, Eq)]
enum Run {
    /// `None` is a child whose name is not known.
    Child(Option<Name>),
    Repeat(Word, u128),
}

impl Word {
    pub fn push(&mut self, child: Option<Name>) {
        self.0.push(Run::Child(child));
    }

    /// Appends `word`, `count` times over.
    pub fn push_repeated(&mut self, word: Word, count: u128) {
        match (word.0.as_slice(), count) {
            ([], _) | (_, 0) => {}
            (_, 1) => self.0.extend(word.0),
            ([Run::Repeat(inner, times)], _) if times.checked_mul(count).is_some() => {
                self.0.push(Run::Repeat(inner.clone(), times * count));
            }
            _ => self.0.push(Run::Repeat(word, count)),
        }
    }

    /// The number of children, which stops at `u128::MAX`.
    pub fn len(&self) -> u128 {
        let lengths = self.0.iter().map(|run| match run {
            Run::Child(_) => 1,
            Run::Repeat(word, count) => word.len().saturating_mul(*count),
        });
        lengths.fold(0, u128::saturating_add)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The children one by one, unless there are more than `most` or one is not known.
    pub fn spell_out(&self, most: usize) -> Option<Vec<Name>> {
        if self.len() > most as u128 {
            return None;
        }
        let mut names = Vec::new();
        for run in &self.0 {
            match run {
                Run::Child(name) => names.push((*name)?),
                Run::Repeat(word, count) => names.extend(word.spell_out(most)?.repeat(*count as usize)),
            }
        }
        Some(names)
    }

    /// The word as `a, b × 3, (c, d) × 20`. `label` names a child.
    pub fn describe(&self, label: &impl Fn(Option<Name>) -> String) -> String {
        let runs = self.0.iter().map(|run| match run {
            Run::Child(name) => label(*name),
            Run::Repeat(word, count) if word.len() == 1 => format!("{} × {count}", word.describe(label)),
            Run::Repeat(word, count) => format!("({}) × {count}", word.describe(label)),
        });
        runs.collect::<Vec<_>>().join(", ")
    }
}
