//! Slow and plainly right answers, from lists of words and lists of documents.

use std::collections::{BTreeSet, HashMap, HashSet};

use hedgerow_grammar::tree::{Child, Class, Tree};
use hedgerow_grammar::{Name, Term};

use super::sketch::{Sketch, symbol};
use crate::models::Model;

pub(super) type Words = BTreeSet<Vec<u8>>;

/// The leaves that occur in the words of `model` whose non-terminals are all `alive`, or `None` if it has no such word.
pub(super) fn occurring(model: &Model, alive: &BTreeSet<u8>) -> Option<BTreeSet<u8>> {
    let parts: Vec<_> = model.parts().iter().map(|part| occurring(part, alive)).collect();
    let is_possible = match model.term {
        Term::Leaf(_) => b"etvwxyz".contains(&symbol(model)) || alive.contains(&symbol(model)),
        Term::Choice(_) => parts.iter().any(Option::is_some),
        _ => parts.iter().all(Option::is_some),
    };
    if !is_possible || model.occurs.max == 0 {
        return (model.occurs.min == 0).then(BTreeSet::new);
    }
    Some(parts.into_iter().flatten().flatten().chain([symbol(model)]).filter(u8::is_ascii_uppercase).collect())
}

pub(super) fn useful(sketch: &Sketch) -> BTreeSet<u8> {
    let letters = || (b'A'..).take(sketch.rules.len());
    let productive = letters().fold(BTreeSet::new(), |alive, _| {
        letters().filter(|&letter| occurring(sketch.content(letter), &alive).is_some()).collect()
    });
    letters().fold(occurring(&sketch.start, &productive).unwrap_or_default(), |reached, _| {
        let below = reached.iter().filter_map(|&letter| occurring(sketch.content(letter), &productive));
        below.flatten().chain(reached.iter().copied()).collect()
    })
}

fn shuffles(left: &[u8], right: &[u8]) -> Vec<Vec<u8>> {
    if left.is_empty() || right.is_empty() {
        return vec![[left, right].concat()];
    }
    let led_by = |a: &[u8], b: &[u8]| Vec::from_iter(shuffles(&a[1..], b).iter().map(|rest| [&a[..1], rest].concat()));
    [led_by(left, right), led_by(right, left)].concat()
}

/// Lists the words of models over the `alive` non-terminals.
pub(super) struct Lister<'a> {
    pub(super) alive: &'a BTreeSet<u8>,
    pub(super) longest: usize,
    /// Whether to list the beginnings of the sequences of non-terminals, and not whole contents.
    pub(super) beginnings: bool,
}

impl Lister<'_> {
    /// A word that is too long is cut to `longest` when beginnings are listed, and else left out.
    pub(super) fn words(&self, model: &Model) -> Words {
        let nothing = Words::from([Vec::new()]);
        let parts = model.parts().iter().map(|part| self.words(part));
        let once = match model.term {
            Term::Leaf(_) => match symbol(model) {
                b'e' => nothing.clone(),
                b't' | b'x' | b'y' if self.beginnings => nothing.clone(),
                b't' => Words::from([Vec::new(), vec![b't']]),
                b'z' => Words::from([b"v", b"w", b"z"].map(Vec::from)),
                leaf if b"vwxy".contains(&leaf) || self.alive.contains(&leaf) => Words::from([vec![leaf]]),
                _ => Words::new(),
            },
            Term::Choice(_) => parts.flatten().collect(),
            Term::Sequence(_) => parts.fold(nothing.clone(), |all, part| self.join(&all, &part, false)),
            Term::Interleave(_) => parts.fold(nothing.clone(), |all, part| self.join(&all, &part, true)),
        };
        let mut fresh = (0..model.occurs.min).fold(nothing, |all, _| self.join(&all, &once, false));
        let mut all = fresh.clone();
        for _ in model.occurs.min..model.occurs.max.min(model.occurs.min + self.longest as u128) {
            fresh = &self.join(&fresh, &once, false) - &all;
            all.extend(fresh.iter().cloned());
        }
        all
    }

    fn join(&self, lefts: &Words, rights: &Words, is_shuffled: bool) -> Words {
        let mut all = Words::new();
        for (left, right) in lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right))) {
            if self.beginnings || left.len() + right.len() <= self.longest + 1 {
                for mut word in if is_shuffled { shuffles(left, right) } else { vec![[&left[..], right].concat()] } {
                    word.dedup_by(|a, b| [*a, *b] == *b"tt");
                    word.truncate(self.longest + usize::from(!self.beginnings));
                    all.extend((word.len() <= self.longest).then_some(word));
                }
            }
        }
        all
    }
}

fn size(tree: &Tree) -> usize {
    let child = |child: &Child| if let Child::Element(tree) = child { size(tree) } else { 1 };
    1 + tree.attributes.len() + tree.children.iter().map(child).sum::<usize>()
}

/// All the valid documents up to a size.
#[derive(PartialEq)]
pub(super) struct Documents {
    all: HashSet<Tree>,
    most_nodes: usize,
}

impl Documents {
    /// `None` if there are too many.
    pub(super) fn of(sketch: &Sketch, most_nodes: usize) -> Option<Self> {
        let alive = useful(sketch);
        let lister = Lister { alive: &alive, longest: most_nodes - 1, beginnings: false };
        let contents: Vec<_> =
            alive.iter().rev().map(|&letter| (letter, lister.words(sketch.content(letter)))).collect();
        let mut trees: HashMap<u8, HashSet<Tree>> = alive.iter().map(|&letter| (letter, HashSet::new())).collect();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (letter, words) in &contents {
                let name = sketch.rules[usize::from(letter - b'A')].0;
                let names = if name == "_" { vec!["p", "q", "r", "anyName"] } else { vec![name] };
                for word in words {
                    let bare = |name| Tree { name: Name::unqualified(name), attributes: vec![], children: vec![] };
                    let mut made: Vec<_> = names.iter().copied().map(bare).collect();
                    for &leaf in word {
                        made = made.iter().flat_map(|tree| extended(tree, leaf, &trees)).collect();
                        made.retain(|tree| size(tree) <= most_nodes);
                        (made.len() < 200).then_some(())?;
                    }
                    let known = trees.get_mut(letter)?;
                    made.into_iter().for_each(|tree| has_grown |= known.insert(tree));
                    (known.len() < 200).then_some(())?;
                }
            }
        }
        let all = lister.words(&sketch.start).iter().flat_map(|word| trees[&word[0]].clone()).collect();
        Some(Self { all, most_nodes })
    }

    /// `None` if the document is too large to tell.
    pub(super) fn contains(&self, document: &Tree) -> Option<bool> {
        (size(document) <= self.most_nodes).then(|| self.all.contains(&without_values(document)))
    }

    /// The simplest class whose exchanges lead to no document that is known to be invalid.
    pub(super) fn class(&self) -> Class {
        let is_closed = |class| {
            let mut alike = HashMap::<_, (Vec<_>, HashSet<_>)>::new();
            for (document, path) in self.all.iter().flat_map(|tree| paths(tree).into_iter().map(move |p| (tree, p))) {
                let (places, subtrees) = alike.entry(guard(document, &path, class)).or_default();
                subtrees.insert(document.at(&path).unwrap());
                places.push((document, path));
            }
            alike.values().all(|(places, subtrees)| {
                let mut exchanges = places.iter().flat_map(|(d, path)| subtrees.iter().map(|s| replaced(d, path, s)));
                exchanges.all(|document| self.contains(&document) != Some(false))
            })
        };
        let simpler = [Class::Local, Class::SingleType, Class::RestrainedCompetition];
        simpler.into_iter().find(|&class| is_closed(class)).unwrap_or(Class::Regular)
    }
}

/// `tree` with its attributes in order, and one text for all that no value tells apart.
fn without_values(tree: &Tree) -> Tree {
    let typical = |text: &str| {
        if text.parse::<i32>().is_ok() {
            "7"
        } else if text == "yes" {
            "yes"
        } else {
            ""
        }
    };
    let attribute =
        |(name, text): &(Name, String)| (*name, typical(if name.local.as_str() == "z" { text } else { "" }).to_owned());
    let mut attributes: Vec<_> = tree.attributes.iter().map(attribute).collect();
    attributes.sort();
    let child = |child: &Child| match child {
        Child::Element(tree) => Child::Element(without_values(tree)),
        Child::Text(_) => Child::Text("x".into()),
    };
    Tree { name: tree.name, attributes, children: tree.children.iter().map(child).collect() }
}

fn extended(tree: &Tree, leaf: u8, trees: &HashMap<u8, HashSet<Tree>>) -> Vec<Tree> {
    let with = |child| Tree { children: [&tree.children[..], &[child]].concat(), ..tree.clone() };
    match leaf {
        b't' => vec![with(Child::Text("x".into()))],
        b'v'..=b'z' => {
            let (name, text) = [("z", "7"), ("z", "yes"), ("x", ""), ("y", ""), ("z", "")][usize::from(leaf - b'v')];
            let attribute = (Name::unqualified(name), text.to_owned());
            vec![Tree { attributes: [&tree.attributes[..], &[attribute]].concat(), ..tree.clone() }]
        }
        _ => trees[&leaf].iter().cloned().map(Child::Element).map(with).collect(),
    }
}

fn paths(tree: &Tree) -> Vec<Vec<usize>> {
    let children = (0..tree.children.len()).filter_map(|index| Some((index, tree.at(&[index])?)));
    let below = children.flat_map(|(index, child)| paths(child).into_iter().map(move |p| [vec![index], p].concat()));
    below.chain([Vec::new()]).collect()
}

/// The names by which a grammar of `class` can tell the node at `path` from others.
pub(super) fn guard(tree: &Tree, path: &[usize], class: Class) -> Vec<Vec<Name>> {
    let level = |depth: usize| match path[..depth].split_last() {
        None => vec![tree.name],
        Some((&own, above)) => {
            let first = if class == Class::RestrainedCompetition { 0 } else { own };
            (first..=own).filter_map(|index| Some(tree.at(above)?.at(&[index])?.name)).collect()
        }
    };
    (if class == Class::Local { path.len() } else { 0 }..=path.len()).map(level).collect()
}

pub(super) fn replaced(tree: &Tree, path: &[usize], subtree: &Tree) -> Tree {
    let Some((&index, rest)) = path.split_first() else { return subtree.clone() };
    let mut copy = tree.clone();
    copy.children[index] = Child::Element(replaced(tree.at(&[index]).unwrap(), rest, subtree));
    copy
}
