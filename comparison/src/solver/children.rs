//! Compares what two contents hold once their attributes are decided: children with text between them, or one text.

use hedgerow_grammar::rewrite::{Letters, Spelling, letter_inclusion};
use hedgerow_grammar::tree::{Node, NonTerminal, Pattern};
use hedgerow_grammar::{Budget, NameClass, Occurs, Particle, Spent, Term};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::escapes::largest_escapes;
use super::{Found, Solver};
use crate::forest::{ANY_TEXT, BLANK, Forest};
use crate::witness::{Child, MOST_NODES, Piece, Value};

/// A leaf has its [`Reading`]s, by their indexes, on either side. One for text has none.
type Model = Particle<Letters<Vec<usize>>>;

/// One way in which a rule reads a letter.
struct Reading {
    child: Child,
    letter: usize,
    size: usize,
    /// For an inner child, the outer rules that generate it. `None` stands for all that have its letter.
    readers: Option<Vec<NonTerminal>>,
}

struct Alphabet {
    readings: Vec<Reading>,
    by_rule: FxHashMap<NonTerminal, Vec<usize>>,
    /// The letter of text among children. `None` if text makes no difference.
    text: Option<usize>,
}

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
    fn check_children(&mut self, contents: [Pattern; 2], has_values: bool, budget: &mut Budget) -> Found {
        let alphabet = self.alphabet(contents, budget)?;
        let inner = alphabet.model(self.forest, contents[0], budget)?;
        let mut outer = alphabet.model(self.forest, contents[1], budget)?;
        if has_values {
            outer = group(Term::Choice(vec![outer, alphabet.model(self.forest, Pattern::TEXT, budget)?]));
        }
        let readings = &alphabet.readings;
        let allows = |mine: &Vec<usize>, theirs: &Vec<usize>| {
            let readers = mine.first().and_then(|&index| readings[index].readers.as_ref());
            readers.is_none_or(|readers| theirs.iter().any(|&index| readers.contains(&readings[index].child.rule)))
        };
        let piece = |(own, letter): (&Vec<usize>, usize)| {
            let candidates = own.iter().map(|&index| &readings[index]).filter(|reading| reading.letter == letter);
            let smallest = candidates.min_by_key(|reading| reading.size);
            smallest.map_or(Piece::Text(Value::Any(ANY_TEXT)), |reading| Piece::Child(reading.child))
        };
        Ok(letter_inclusion([&inner, &outer], allows, MOST_NODES, budget)?.map(|spelling| match spelling {
            Spelling::Children(children) => children.into_iter().map(piece).collect(),
            Spelling::TooLong => vec![Piece::Unwritable],
        }))
    }

    /// The letters of small children come first, which makes counterexamples small.
    fn alphabet(&mut self, contents @ [inner, outer]: [Pattern; 2], budget: &mut Budget) -> Result<Alphabet, Spent> {
        let mut letters = self.forest.letters(contents);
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
        let has_text = self.forest.patterns.below(&[inner], |_, _| true).contains(&Pattern::TEXT);
        let text = (has_text && !is_mixed(self.forest, outer)).then_some(letters.len());
        Ok(Alphabet { readings, by_rule, text })
    }
}

/// Whether it is written so that any text may stand anywhere.
fn is_mixed(forest: &Forest, content: Pattern) -> bool {
    match forest.patterns.node(content) {
        Node::Interleave(_) => forest.members(content).contains(&Pattern::TEXT),
        Node::Choice(branches) => branches.iter().all(|&branch| is_mixed(forest, branch)),
        _ => content == Pattern::TEXT,
    }
}

fn group(term: Term<Letters<Vec<usize>>>) -> Model {
    Particle { term, occurs: Occurs::ONCE, origin: Letters::default() }
}

fn leaf(origin: Letters<Vec<usize>>) -> Model {
    Particle { origin, ..group(Term::Leaf(NameClass::NOTHING)) }
}

impl Alphabet {
    fn model(&self, forest: &mut Forest, pattern: Pattern, budget: &mut Budget) -> Result<Model, Spent> {
        budget.spend(1)?;
        let mut members = |forest: &mut Forest| {
            let members = forest.members(pattern);
            members.into_iter().map(|member| self.model(forest, member, budget)).collect::<Result<_, _>>()
        };
        Ok(match (forest.patterns.node(pattern).clone(), self.text) {
            (Node::Text, Some(letter)) => {
                Particle { occurs: Occurs::STAR, ..leaf(Letters { letters: vec![letter], ..Letters::default() }) }
            }
            (Node::Empty | Node::Text, _) => group(Term::Sequence(Vec::new())),
            (Node::NotAllowed | Node::Value(_) | Node::Attribute(..), _) => group(Term::Choice(Vec::new())),
            (Node::Sequence(_), _) => group(Term::Sequence(members(forest)?)),
            (Node::Interleave(_), _) => group(Term::Interleave(members(forest)?)),
            (Node::Repeat(part, occurs), _) => {
                Particle { occurs, ..group(Term::Sequence(vec![self.model(forest, part, budget)?])) }
            }
            (Node::Element(_), _) => self.choice(forest, &[pattern], budget)?,
            (Node::Choice(branches), _) => self.choice(forest, &branches, budget)?,
        })
    }

    /// The children that the other side does not tell apart become one leaf, so a wide choice costs little.
    fn choice(&self, forest: &mut Forest, branches: &[Pattern], budget: &mut Budget) -> Result<Model, Spent> {
        budget.spend(branches.len())?;
        let (mut merged, mut parts) = (IndexMap::<_, Vec<usize>, FxBuildHasher>::default(), Vec::new());
        for &branch in branches {
            let Node::Element(rule) = *forest.patterns.node(branch) else {
                parts.push((forest.size(branch), self.model(forest, branch, budget)?));
                continue;
            };
            for &index in self.by_rule.get(&rule).into_iter().flatten() {
                merged.entry((forest[rule].yields, &self.readings[index].readers)).or_default().push(index);
            }
        }
        parts.extend(merged.into_iter().map(|((yields, _), tag)| {
            let mut letters: Vec<_> = tag.iter().map(|&index| self.readings[index].letter).collect();
            letters.sort_unstable();
            letters.dedup();
            let size = tag.iter().map(|&index| self.readings[index].size).min().unwrap_or(0);
            (size, leaf(Letters { letters, yields, tag }))
        }));
        parts.sort_by_key(|&(size, _)| size);
        Ok(group(Term::Choice(parts.into_iter().map(|(_, part)| part).collect())))
    }
}
