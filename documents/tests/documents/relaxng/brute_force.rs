//! Random grammars and documents, and their types by trying every assignment against the rules of section 6.

use std::collections::BTreeSet;

use fastrand::Rng;

const TEXTS: [&str; 5] = ["1", " 1 ", "x", "y", " "];
const ATTRIBUTES: [&str; 2] = ["p", "q"];
const RULES: usize = 5;

#[derive(Clone)]
pub(super) enum Pattern {
    Empty,
    Text,
    Integer,
    Value(&'static str),
    Attribute(&'static str, Box<Self>),
    Element(usize),
    Group(Box<[Self; 2]>),
    Interleave(Box<[Self; 2]>),
    Choice(Box<[Self; 2]>),
    OneOrMore(Box<Self>),
}

pub(super) struct Grammar {
    /// Each has its possible names and its content. The first two can be the root.
    rules: Vec<(&'static [&'static str], Pattern)>,
}

/// An element of a document, which is a list of them in document order.
#[derive(Clone, Default)]
pub(super) struct Element {
    name: &'static str,
    pub(super) attributes: Vec<(&'static str, String)>,
    pub(super) children: Vec<Child>,
}

#[derive(Clone)]
pub(super) enum Child {
    Text(String),
    Element(usize),
}

/// An attribute or a child, once each element has been given a type.
#[derive(Clone, Copy)]
enum Item<'a> {
    Attribute(&'a str, &'a str),
    Text(&'a str),
    Element(usize),
}

impl Pattern {
    fn value(random: &mut Rng) -> Self {
        let leaf =
            |random: &mut Rng| random.choice([Self::Empty, Self::Text, Self::Integer, Self::Value("x")]).unwrap();
        if random.bool() { leaf(random) } else { Self::Choice([leaf(random), leaf(random)].into()) }
    }

    fn random(random: &mut Rng, depth: usize) -> Self {
        let pair = |random: &mut Rng| Box::new([Self::random(random, depth - 1), Self::random(random, depth - 1)]);
        match random.usize(..if depth == 0 { 7 } else { 22 }) {
            0 => Self::Text,
            1 => Self::Attribute(random.choice(ATTRIBUTES).unwrap(), Self::value(random).into()),
            2..7 => Self::Element(random.usize(..RULES)),
            7..11 => Self::Group(pair(random)),
            11 => Self::Interleave(pair(random)),
            12..17 => Self::Choice(pair(random)),
            17..20 => Self::Choice([Self::Empty, Self::random(random, depth - 1)].into()),
            _ => Self::OneOrMore(Self::random(random, depth - 1).into()),
        }
    }

    fn written(&self) -> String {
        let joined = |[one, other]: &[Self; 2], sign| format!("({} {sign} {})", one.written(), other.written());
        match self {
            Self::Empty => "empty".to_owned(),
            Self::Text => "text".to_owned(),
            Self::Integer => "xsd:int".to_owned(),
            Self::Value(text) => format!("'{text}'"),
            Self::Attribute(name, value) => format!("attribute {name} {{ {} }}", value.written()),
            Self::Element(rule) => format!("t{rule}"),
            Self::Group(parts) => joined(parts, ','),
            Self::Interleave(parts) => joined(parts, '&'),
            Self::Choice(parts) => joined(parts, '|'),
            Self::OneOrMore(part) => format!("({})+", part.written()),
        }
    }

    fn matches(&self, items: &[Item]) -> bool {
        match (self, items) {
            (Self::Empty, []) => true,
            (Self::Text, _) => items.iter().all(|item| matches!(item, Item::Text(_))),
            (Self::Integer, [Item::Text(text)]) => text.trim().parse::<i32>().is_ok(),
            (Self::Value(own), [Item::Text(text)]) => *own == text.trim(),
            (Self::Attribute(own, value), [Item::Attribute(name, text)]) => {
                own == name && value.matches_text(&[], text)
            }
            (Self::Element(own), [Item::Element(rule)]) => own == rule,
            (Self::Choice(parts), _) => parts.iter().any(|part| part.matches(items)),
            (Self::Group(parts) | Self::Interleave(parts), _) => splits(items, matches!(self, Self::Group(_)))
                .any(|[first, second]| parts[0].matches(&first) && parts[1].matches(&second)),
            (Self::OneOrMore(part), _) => {
                let goes_on =
                    |[first, rest]: [Vec<_>; 2]| !first.is_empty() && part.matches(&first) && self.matches(&rest);
                part.matches(items) || splits(items, true).any(goes_on)
            }
            _ => false,
        }
    }

    fn matches_text(&self, attributes: &[Item], text: &str) -> bool {
        self.matches(&[attributes, &[Item::Text(text)]].concat())
            || (text.trim().is_empty() && self.matches(attributes))
    }
}

/// Every way to deal `items` to two sides. With `is_ordered`, the children of the first come before the others.
fn splits<'a>(items: &[Item<'a>], is_ordered: bool) -> impl Iterator<Item = [Vec<Item<'a>>; 2]> {
    (0..1usize << items.len()).filter_map(move |sides| {
        let children = (0..items.len()).filter(|&index| !matches!(items[index], Item::Attribute(..)));
        let side =
            |side| (0..items.len()).filter(|index| sides >> index & 1 == side).map(|index| items[index]).collect();
        (!is_ordered || children.map(|index| sides >> index & 1).is_sorted()).then(|| [side(0), side(1)])
    })
}

impl Grammar {
    pub(super) fn random(random: &mut Rng) -> Self {
        let rule = |index| {
            let names = random.choice([&["a"][..], &["a"], &["a"], &["b"], &["a", "b"]]).unwrap();
            (names, if index >= 2 && random.bool() { Pattern::value(random) } else { Pattern::random(random, 3) })
        };
        Self { rules: (0..RULES).map(rule).collect() }
    }

    pub(super) fn written(&self) -> String {
        let rule = |(index, (names, content)): (_, &(&[_], Pattern))| {
            format!("t{index} = element {} {{ {} }}\n", names.join(" | "), content.written())
        };
        self.rules.iter().enumerate().map(rule).fold("start = t0 | t1\n".to_owned(), |all, rule| all + &rule)
    }

    /// A small document that follows the grammar but for some slips.
    pub(super) fn document(&self, random: &mut Rng) -> Vec<Element> {
        let mut document = Vec::new();
        self.add_element(random.usize(..2), &mut document, random);
        document
    }

    fn add_element(&self, rule: usize, document: &mut Vec<Element>, random: &mut Rng) {
        let (index, (names, content)) = (document.len(), &self.rules[rule]);
        document.push(Element { name: names[random.usize(..names.len())], ..Element::default() });
        self.add(content, index, document, random);
    }

    fn add(&self, pattern: &Pattern, parent: usize, document: &mut Vec<Element>, random: &mut Rng) {
        let (count, own) = (document.len(), &mut document[parent]);
        let text = random.choice(TEXTS).unwrap().to_owned();
        let parts: Vec<_> = match pattern {
            _ if own.children.len() > 4 => return,
            _ if random.usize(..30) == 0 => return self.add(&Pattern::random(random, 0), parent, document, random),
            Pattern::Attribute(name, _) if own.attributes.iter().all(|(other, _)| other != name) => {
                return own.attributes.push((name, text));
            }
            Pattern::Text | Pattern::Integer | Pattern::Value(_)
                if !matches!(own.children.last(), Some(Child::Text(_))) =>
            {
                return own.children.push(Child::Text(text));
            }
            Pattern::Element(rule) if count < 5 => {
                own.children.push(Child::Element(count));
                return self.add_element(*rule, document, random);
            }
            Pattern::Interleave(parts) if random.bool() => parts.iter().rev().collect(),
            Pattern::Group(parts) | Pattern::Interleave(parts) => parts.iter().collect(),
            Pattern::Choice(parts) => vec![&parts[random.usize(..2)]],
            Pattern::OneOrMore(part) => vec![part; random.usize(1..3)],
            _ => return,
        };
        parts.into_iter().for_each(|part| self.add(part, parent, document, random));
    }

    /// For each element, the types that it has in some valid assignment. All are empty if there is none.
    pub(super) fn types(&self, document: &[Element]) -> Vec<BTreeSet<String>> {
        let mut found = vec![BTreeSet::new(); document.len()];
        self.assign(document, &mut vec![0; document.len()], document.len(), &mut found);
        found
    }

    /// Tries every type for the first `count` elements, from the last, whose children all have theirs by then.
    fn assign(&self, document: &[Element], types: &mut [usize], count: usize, found: &mut [BTreeSet<String>]) {
        let Some(index) = count.checked_sub(1) else {
            return found.iter_mut().zip(types).for_each(|(found, rule)| _ = found.insert(format!("t{rule}")));
        };
        for rule in 0..if index == 0 { 2 } else { RULES } {
            types[index] = rule;
            if self.fits(rule, &document[index], types) {
                self.assign(document, types, index, found);
            }
        }
    }

    fn fits(&self, rule: usize, element: &Element, types: &[usize]) -> bool {
        let (names, content) = &self.rules[rule];
        let mut items: Vec<_> = element.attributes.iter().map(|(name, text)| Item::Attribute(name, text)).collect();
        names.contains(&element.name)
            && match &element.children[..] {
                [] => content.matches_text(&items, ""),
                [Child::Text(text)] => content.matches_text(&items, text),
                children => {
                    items.extend(children.iter().filter_map(|child| match child {
                        Child::Text(text) => (!text.trim().is_empty()).then_some(Item::Text(text)),
                        Child::Element(index) => Some(Item::Element(types[*index])),
                    }));
                    content.matches(&items)
                }
            }
    }
}

pub(super) fn written(document: &[Element], index: usize) -> String {
    let Element { name, attributes, children } = &document[index];
    let attributes: String = attributes.iter().map(|(name, text)| format!(" {name}='{text}'")).collect();
    let children = children.iter().map(|child| match child {
        Child::Text(text) => text.clone(),
        Child::Element(index) => written(document, *index),
    });
    format!("<{name}{attributes}>{}</{name}>", children.collect::<String>())
}
