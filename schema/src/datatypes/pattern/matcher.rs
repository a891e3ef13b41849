//! Matches a pattern with `regex-automata`, over a reduced alphabet.
//!
//! Source: partition refinement. Characters that no set of the pattern tells apart share a symbol,
//! and text is translated to symbols before it is matched. So `\w{1,4000}` needs a state or two for
//! each count, where the UTF-8 automaton of `\w` alone has hundreds.
//!
//! Invariant: each set of the pattern is exactly a union of symbols.
//!
//! Cost: building takes time in the number of pairs of a set and an interval within it, and in the
//! size of the pattern with its counts expanded; both are limited. Matching is linear in the text.

use regex_automata::meta::{Config, Regex};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, Look, Repetition};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Node;
use super::set::{Classes, Set};

const MAX_AUTOMATON_BYTES: usize = 10 << 20;
const MAX_COVERED_INTERVALS: usize = 2_000_000;

#[derive(Debug)]
pub(super) struct Matcher {
    alphabet: Alphabet,
    regex: Regex,
}

impl Matcher {
    /// Gives `None` if a size limit is reached.
    pub(super) fn new(root: &Node) -> Option<Self> {
        let mut classes = FxHashMap::default();
        collect_sets(root, &mut classes);
        let alphabet = Alphabet::new(&classes)?;
        for class in classes.values_mut() {
            let mut symbols: Vec<_> = intervals(&alphabet.starts, class).map(|index| alphabet.symbols[index]).collect();
            symbols.sort_unstable();
            symbols.dedup();
            *class = ClassUnicode::new(symbols.into_iter().map(|symbol| ClassUnicodeRange::new(symbol, symbol)));
        }
        let hir = Hir::concat(vec![Hir::look(Look::Start), lower(root, &classes), Hir::look(Look::End)]);
        let config = Config::new().nfa_size_limit(Some(MAX_AUTOMATON_BYTES)).auto_prefilter(false);
        Some(Self { alphabet, regex: Regex::builder().configure(config).build_from_hir(&hir).ok()? })
    }

    pub(super) fn is_match(&self, text: &str) -> bool {
        let Alphabet { starts, symbols, ascii } = &self.alphabet;
        let mut translated = SmallVec::<[u8; 256]>::new();
        for c in text.chars() {
            match ascii.get(c as usize) {
                Some(&symbol) => translated.push(symbol),
                None => translated.extend(symbols[interval_of(starts, c)].encode_utf8(&mut [0; 4]).bytes()),
            }
        }
        self.regex.is_match(&translated[..])
    }
}

#[derive(Debug)]
struct Alphabet {
    /// The first code point of each interval that lies wholly inside or outside every set.
    starts: Vec<u32>,
    /// The symbol of each interval.
    symbols: Vec<char>,
    /// The symbol of each ASCII character. Symbols are numbered in order, so these are ASCII too.
    ascii: [u8; 128],
}

impl Alphabet {
    fn new(classes: &Classes<'_>) -> Option<Self> {
        let ranges = classes.values().flat_map(ClassUnicode::ranges);
        let mut starts: Vec<_> = ranges.flat_map(|range| [range.start().into(), u32::from(range.end()) + 1]).collect();
        starts.push(0);
        starts.sort_unstable();
        starts.dedup();

        let mut groups = vec![0; starts.len()];
        let mut covered = 0;
        for class in classes.values() {
            let mut split = FxHashMap::default();
            for index in intervals(&starts, class) {
                // The running count is a number that no group has yet.
                covered += 1;
                groups[index] = *split.entry(groups[index]).or_insert(covered);
            }
            if covered > MAX_COVERED_INTERVALS {
                return None;
            }
        }
        let mut numbers = FxHashMap::default();
        let symbols = groups.into_iter().map(|group| {
            let next = numbers.len() as u32;
            char::from_u32(*numbers.entry(group).or_insert(next))
        });
        let symbols: Vec<_> = symbols.collect::<Option<_>>()?;
        let ascii = std::array::from_fn(|code| symbols[interval_of(&starts, char::from(code as u8))] as u8);
        Some(Self { starts, symbols, ascii })
    }
}

fn interval_of(starts: &[u32], c: char) -> usize {
    starts.partition_point(|&start| start <= u32::from(c)) - 1
}

fn intervals(starts: &[u32], class: &ClassUnicode) -> impl Iterator<Item = usize> {
    class.iter().flat_map(|range| interval_of(starts, range.start())..=interval_of(starts, range.end()))
}

fn collect_sets<'a>(node: &'a Node, classes: &mut Classes<'a>) {
    match node {
        Node::Set(set) => {
            classes.entry(set).or_insert_with(|| set.class());
        }
        Node::Sequence(parts) | Node::Choice(parts) => parts.iter().for_each(|part| collect_sets(part, classes)),
        Node::Repeat { body, .. } => collect_sets(body, classes),
    }
}

fn lower(node: &Node, classes: &Classes<'_>) -> Hir {
    let lower_all = |parts: &[Node]| parts.iter().map(|part| lower(part, classes)).collect();
    match node {
        Node::Set(Set::Start) => Hir::look(Look::Start),
        Node::Set(Set::End) => Hir::look(Look::End),
        Node::Set(set) => Hir::class(Class::Unicode(classes[set].clone())),
        Node::Sequence(parts) => Hir::concat(lower_all(parts)),
        Node::Choice(parts) => Hir::alternation(lower_all(parts)),
        Node::Repeat { body, min, max } => {
            Hir::repetition(Repetition { min: *min, max: *max, greedy: true, sub: Box::new(lower(body, classes)) })
        }
    }
}
