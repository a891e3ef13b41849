//! Grammars for tests: read from a short notation, or drawn at random.
//!
//! In a model, a capital is a non-terminal, `e` is empty, `n` is notAllowed and `t` is text. `x`, `y` and `z` are
//! attributes with any text and `_` is one with any name. `i`, `j`, `k` and `u` are values, and `v` and `w` are the
//! attribute `z` with the values `i` and `j`.

use std::fmt;

use hedgerow_grammar::tree::{Grammar, NonTerminal, Pattern, Patterns, Useful, ValueKey};
use hedgerow_grammar::{Budget, Name, NameClass, Namespaces, Occurs, Particle, Term};
use proptest::prelude::*;
use proptest::sample::select;

use crate::models::{Model, parse, random, show};

/// The non-terminals are `A`, `B` and so on. The name `_` is the wildcard.
#[derive(Clone)]
pub(super) struct Sketch {
    pub(super) start: Model,
    pub(super) rules: Vec<(&'static str, Model)>,
}

pub(super) fn ample() -> Budget {
    Budget::new(10_000_000)
}

pub(super) fn any_name() -> NameClass {
    NameClass::wildcard(Namespaces::AllBut(Vec::new()), Vec::new())
}

pub(super) fn named(name: &str) -> NameClass {
    if name == "_" { any_name() } else { NameClass::one(Name::unqualified(name)) }
}

/// `i` is the integers, `j` is the text "yes", `k` is the integers again, and nothing is known of `u`.
pub(super) fn value_test(key: ValueKey, text: &str) -> Option<bool> {
    match key.0 as u8 {
        b'i' | b'k' => Some(text.parse::<i32>().is_ok()),
        b'j' => Some(text == "yes"),
        _ => None,
    }
}

pub(super) fn symbol(leaf: &Model) -> u8 {
    leaf.names().listed().next().map_or(b'_', |name| name.local.as_str().as_bytes()[0])
}

pub(super) fn letter(rule: NonTerminal) -> u8 {
    b'A' + rule.index() as u8
}

impl Sketch {
    /// Each rule is `name: model`, and they are divided by semicolons.
    pub(super) fn parse(start: &str, rules: &'static str) -> Self {
        let rules = rules.split(';').map(|rule| rule.trim().split_once(':').unwrap());
        Self { start: parse(start), rules: rules.map(|(name, model)| (name, parse(model))).collect() }
    }

    pub(super) fn content(&self, letter: u8) -> &Model {
        &self.rules[usize::from(letter - b'A')].1
    }

    pub(super) fn build(&self) -> (Useful, Vec<NonTerminal>) {
        let mut grammar = Grammar::default();
        let rules: Vec<_> = self.rules.iter().map(|(name, _)| grammar.declare(named(name))).collect();
        for (&rule, (_, model)) in rules.iter().zip(&self.rules) {
            let content = lower(model, &rules, &mut grammar.patterns);
            grammar.define(rule, content);
        }
        grammar.start = lower(&self.start, &rules, &mut grammar.patterns);
        (Useful::of(grammar), rules)
    }
}

impl fmt::Debug for Sketch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "start {}", show(&self.start))?;
        self.rules.iter().try_for_each(|(name, model)| write!(f, "; {name}: {}", show(model)))
    }
}

fn lower(model: &Model, rules: &[NonTerminal], patterns: &mut Patterns) -> Pattern {
    let parts: Vec<_> = model.parts().iter().map(|part| lower(part, rules, patterns)).collect();
    let term = match model.term {
        Term::Sequence(_) => patterns.sequence(&parts),
        Term::Choice(_) => patterns.choice(&parts),
        Term::Interleave(_) => patterns.interleave(&parts),
        Term::Leaf(_) => leaf(symbol(model), rules, patterns),
    };
    patterns.repeat(term, model.occurs)
}

fn leaf(symbol: u8, rules: &[NonTerminal], patterns: &mut Patterns) -> Pattern {
    match symbol {
        b'e' => Pattern::EMPTY,
        b'n' => Pattern::NOT_ALLOWED,
        b't' => Pattern::TEXT,
        b'i' | b'k' => patterns.value(ValueKey(symbol.into()), Some("7")),
        b'j' => patterns.value(ValueKey(symbol.into()), Some("yes")),
        b'u' => patterns.value(ValueKey(symbol.into()), None),
        b'x' | b'y' | b'z' | b'_' => patterns.attribute(named(&char::from(symbol).to_string()), Pattern::TEXT),
        b'v' | b'w' => {
            let value = leaf(if symbol == b'v' { b'i' } else { b'j' }, rules, patterns);
            patterns.attribute(named("z"), value)
        }
        _ => patterns.element(rules[usize::from(symbol - b'A')]),
    }
}

/// Turns about one sequence in four into an interleave, unless the model has text.
fn interleaved(mut model: Model, mut dice: u64) -> Model {
    fn visit(model: &mut Model, dice: &mut u64) {
        if let Term::Sequence(parts) | Term::Choice(parts) = &mut model.term {
            parts.iter_mut().for_each(|part| visit(part, dice));
        }
        *dice = dice.rotate_right(2);
        if let (Term::Sequence(parts), 0) = (&mut model.term, *dice % 4) {
            model.term = Term::Interleave(std::mem::take(parts));
        }
    }
    if model.leaves().iter().all(|leaf| symbol(leaf) != b't') {
        visit(&mut model, &mut dice);
    }
    model
}

pub(super) const ATTRIBUTES: &[&str] = &["e", "e", "e", "e", "e", "x", "x?", "x|y", "x?,y"];

/// One rule for each entry of `shapes`, which gives the leaves and the depth of its content. Each branch of the content
/// starts with one of `attributes`.
pub(super) fn sketches(
    names: &'static [&str],
    shapes: &[(&'static [&str], u32)],
    counts: &'static [(u128, u128)],
    attributes: &'static [&str],
) -> impl Strategy<Value = Sketch> + use<> {
    let group = |term| Particle { term, occurs: Occurs::ONCE, origin: () };
    let rule = |&(leaves, depth)| {
        let attributes = select(attributes).prop_map(parse);
        let branch =
            (attributes, random(leaves, counts, depth), any::<u64>()).prop_map(move |(attributes, model, dice)| {
                group(Term::Sequence(vec![attributes, interleaved(model, dice)]))
            });
        let content = prop::collection::vec(branch, 1..=2).prop_map(move |branches| group(Term::Choice(branches)));
        (select(names), content)
    };
    (select(&["A", "A", "A", "A|B"][..]), shapes.iter().map(rule).collect::<Vec<_>>())
        .prop_map(|(start, rules)| Sketch { start: parse(start), rules })
}
