//! A random string that matches a pattern.

use super::super::Dice;
use super::super::random::LONGEST;
use super::set::Set;
use super::{Node, Pattern};

/// From the most readable. The first kind of which a set has some is mostly the one to draw from.
const KINDS: [&[(char, char)]; 3] = [&[('a', 'z')], &[('A', 'Z'), ('0', '9')], &[('!', '~')]];

impl Pattern {
    /// Its optional repeats are stretched towards `length` characters.
    pub(in super::super) fn random(&self, length: usize, dice: &mut Dice) -> Option<String> {
        let mut walk = Walk { text: String::new(), lacking: length.saturating_sub(self.lengths().0), steps: 0, dice };
        walk.write(&self.root).map(|()| walk.text)
    }
}

struct Walk<'d> {
    text: String,
    lacking: usize,
    steps: usize,
    dice: &'d mut Dice,
}

impl Walk<'_> {
    fn write(&mut self, node: &Node) -> Option<()> {
        self.steps += 1;
        match node {
            _ if self.steps > 2 * LONGEST => return None,
            Node::Set(set) => {
                let c = self.pick(set)?;
                self.text.push(c);
            }
            Node::Sequence(parts) => parts.iter().try_for_each(|part| self.write(part))?,
            Node::Choice(parts) => {
                let part = self.dice.pick(parts)?;
                self.write(part)?;
            }
            Node::Repeat { body, min, max } => {
                let shortest = body.lengths().0;
                let required = if shortest == 0 { 0 } else { *min };
                for count in 0..max.unwrap_or(u32::MAX) {
                    if count >= required {
                        if !self.dice.chance(if self.lacking > 0 { 100 } else { 60 }) {
                            break;
                        }
                        self.lacking = self.lacking.saturating_sub(shortest.max(1));
                    }
                    self.write(body)?;
                }
            }
        }
        Some(())
    }

    fn pick(&mut self, set: &Set) -> Option<char> {
        let first = usize::from(self.dice.chance(25));
        for kind in KINDS[first..].iter() {
            let all = kind.iter().flat_map(|&(low, high)| low..=high);
            if let Some(&c) = self.dice.pick(&all.filter(|&c| set.contains(c)).collect::<Vec<_>>()) {
                return Some(c);
            }
        }
        let start = set.first_visible()?;
        let next = (start..=char::MAX).take(8).take_while(|&c| c == start || (c.is_alphanumeric() && set.contains(c)));
        self.dice.pick(&next.collect::<Vec<_>>()).copied()
    }
}
