//! Strings that match a pattern, as candidates for examples.

use super::super::example::MAX_EXAMPLE_LENGTH;
use super::set::Set;
use super::{Node, Pattern};

/// The characters to try first, for each kind of sample.
const TASTES: [&str; 3] = ["aA1", "1aA", "0Aa"];

impl Pattern {
    /// A few matching strings, of at least `length` characters where repeats can be stretched to it.
    pub(in super::super) fn samples(&self, length: usize) -> impl Iterator<Item = String> {
        let spare = length.saturating_sub(self.lengths().0);
        let plans = TASTES
            .into_iter()
            .enumerate()
            .flat_map(move |(branch, taste)| [(branch, taste, spare), (branch, taste, spare.saturating_add(1))]);
        plans.filter_map(|(branch, taste, spare)| Sampler::new(branch, taste, spare, false).sample(&self.root))
    }

    /// A few matching strings that have a space inside if one is easily placed there.
    pub(in super::super) fn spaced_samples(&self) -> impl Iterator<Item = String> {
        let plans = (0..3).flat_map(|branch| [(branch, 0), (branch, 3), (branch, 8)]);
        plans.filter_map(|(branch, spare)| Sampler::new(branch, TASTES[0], spare, true).sample(&self.root))
    }
}

struct Sampler {
    /// Which alternative to take first in each choice.
    branch: usize,
    taste: &'static str,
    /// How many more characters optional repeats should add.
    spare: usize,
    /// Whether a space is still wanted.
    spaced: bool,
}

impl Sampler {
    fn new(branch: usize, taste: &'static str, spare: usize, spaced: bool) -> Self {
        Self { branch, taste, spare, spaced }
    }

    fn sample(mut self, root: &Node) -> Option<String> {
        let mut text = String::new();
        self.write(root, &mut text).map(|()| text)
    }

    fn write(&mut self, node: &Node, text: &mut String) -> Option<()> {
        match node {
            Node::Set(set) => text.push(self.pick(set, text)?),
            Node::Sequence(parts) => parts.iter().try_for_each(|part| self.write(part, text))?,
            Node::Choice(parts) => self.write(&parts[self.branch % parts.len()], text)?,
            Node::Repeat { body, min, max } => {
                for count in 0..max.unwrap_or(u32::MAX) {
                    let before = text.len();
                    if count >= *min {
                        if self.spare == 0 {
                            break;
                        }
                        self.spare = self.spare.saturating_sub(body.lengths().0.max(1));
                    }
                    self.write(body, text)?;
                    // What matches the empty string once can do so any number of times.
                    if text.len() == before {
                        break;
                    }
                }
            }
        }
        (text.len() <= MAX_EXAMPLE_LENGTH).then_some(())
    }

    fn pick(&mut self, set: &Set, text: &str) -> Option<char> {
        if self.spaced && !text.is_empty() && set.contains(' ') {
            self.spaced = false;
            return Some(' ');
        }
        self.taste.chars().find(|&c| set.contains(c)).or_else(|| set.first_visible())
    }
}
