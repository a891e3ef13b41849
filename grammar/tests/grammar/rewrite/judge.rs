//! Languages by brute force: the set of all sequences up to a length, straight from the definitions.

use std::collections::BTreeSet;

use hedgerow_grammar::{Name, Particle, Term};

/// One character a child.
pub(crate) type Words = BTreeSet<String>;

pub(super) fn name(child: char) -> Name {
    Name::unqualified(&child.to_string())
}

/// A child that no model names is `z`.
pub(super) fn spell(children: &[Name]) -> String {
    children.iter().map(|child| child.local.as_str().parse().unwrap_or('z')).collect()
}

pub(crate) fn words<O>(model: &Particle<O>, longest: usize) -> Words {
    let empty = || Words::from([String::new()]);
    let parts = model.parts().iter().filter(|part| part.occurs.max > 0).map(|part| words(part, longest));
    let once = match &model.term {
        Term::Leaf(names) => "abcdez".chars().filter(|&child| names.contains(name(child))).map(String::from).collect(),
        Term::Choice(_) => parts.flatten().collect(),
        Term::Sequence(_) => parts.fold(empty(), |left, right| combine(&left, &right, longest, concatenated)),
        Term::Interleave(_) => parts.fold(empty(), |left, right| combine(&left, &right, longest, shuffles)),
    };
    let mut fresh = (0..model.occurs.min).fold(empty(), |left, _| combine(&left, &once, longest, concatenated));
    let mut all = fresh.clone();
    for _ in (model.occurs.min..model.occurs.max).take(longest) {
        fresh = combine(&fresh, &once, longest, concatenated);
        fresh.retain(|word| all.insert(word.clone()));
    }
    all
}

fn combine(left: &Words, right: &Words, longest: usize, join: fn(&str, &str) -> Vec<String>) -> Words {
    let mut right: Vec<_> = right.iter().collect();
    right.sort_by_key(|word| word.len());
    let joined = left.iter().flat_map(|one| {
        right.iter().take_while(|other| one.len() + other.len() <= longest).flat_map(|other| join(one, other))
    });
    joined.collect()
}

fn concatenated(one: &str, other: &str) -> Vec<String> {
    vec![[one, other].concat()]
}

fn shuffles(one: &str, other: &str) -> Vec<String> {
    if one.is_empty() || other.is_empty() {
        return concatenated(one, other);
    }
    let led_by = |leader: &str, rest| {
        shuffles(&leader[1..], rest).into_iter().map(|tail| [&leader[..1], &tail].concat()).collect::<Vec<_>>()
    };
    [led_by(one, other), led_by(other, one)].concat()
}

/// The leaf that reads each child, in a deterministic sequence or interleave of leaves where an element
/// beats a wildcard. `None` if the children are not accepted.
pub(super) fn readers<'m, O>(group: &'m Particle<O>, children: &str) -> Option<Vec<&'m Particle<O>>> {
    let (parts, is_ordered) = (group.parts(), matches!(group.term, Term::Sequence(_)));
    let mut counts = vec![0; parts.len()];
    let mut readers = Vec::new();
    let is_content = |counts: &[u128]| counts.iter().zip(parts).all(|(&count, part)| count >= part.occurs.min);
    for child in children.chars() {
        let is_due = |at: usize| is_content(&counts[..at]) && counts[at + 1..].iter().all(|&count| count == 0);
        let has_room = |at: usize| counts[at] < parts[at].occurs.max && parts[at].names().contains(name(child));
        let expected = (0..parts.len()).filter(|&at| has_room(at) && (!is_ordered || is_due(at)));
        let at = expected.min_by_key(|&at| parts[at].names().is_wildcard())?;
        counts[at] += 1;
        readers.push(&parts[at]);
    }
    is_content(&counts).then_some(readers)
}
