//! Wording that several messages share.

use hedgerow_grammar::{Name, Namespaces, Particle, Symbol, Word};
use hedgerow_schema::model::{Origin, Step, StepKind, Written};
use hedgerow_schema::xsd::{Component, Tag, Type};
use hedgerow_schema::{Code, XML_NAMESPACE, nearest};

/// A witness with more children is given in the message alone, with repeat counts.
pub(crate) const LONGEST_WITNESS: usize = 1_000;

/// `a`, `a and b`, `a, b and c`, or the first `most` and how many more.
pub fn list(items: &[String], most: usize) -> String {
    match items {
        _ if items.len() > most => format!("{} and {} more", items[..most].join(", "), items.len() - most),
        [start @ .., last] if !start.is_empty() => format!("{} and {last}", start.join(", ")),
        _ => items.concat(),
    }
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The local name, after the one prefix that every document has.
pub fn attribute_name(name: Name) -> String {
    format!("{}{}", if name.namespace.as_str() == XML_NAMESPACE { "xml:" } else { "" }, name.local)
}

pub(crate) fn unknown_code(text: &str) -> String {
    let codes = || Code::ALL.iter().map(|code| code.as_str());
    match nearest(text, codes()) {
        Some(near) => format!("there is no code `{text}`; did you mean `{near}`?"),
        None => format!("there is no code `{text}`; the codes are {}", codes().collect::<Vec<_>>().join(", ")),
    }
}

pub fn tag(name: Name) -> String {
    format!("`<{}>`", name.local)
}

/// A sequence of children. A long one is cut down to its end if the witness gives it whole.
pub fn children(word: &Word) -> String {
    const MOST_SHOWN: usize = 6;
    let whole = word.describe(&|name| name.map_or("…".to_owned(), tag));
    match word.spell_out(LONGEST_WITNESS - 1) {
        Some(names) if whole.matches(',').count() >= MOST_SHOWN => {
            let last: Vec<_> = names[names.len() - 3..].iter().map(|&name| tag(name)).collect();
            format!("{} children that end in {}", names.len(), last.join(", "))
        }
        _ => whole,
    }
}

/// A leaf in the compact notation.
pub(crate) fn leaf(leaf: &Particle<Origin>) -> String {
    match leaf.origin.written {
        Written::Element { name, .. } => name.local.to_string(),
        Written::Wildcard { .. } => wildcard(leaf.names().namespaces()),
        Written::Unknown(Some(local)) => local.to_string(),
        Written::Unknown(None) | Written::Group => "…".to_owned(),
    }
}

pub(crate) fn step(step: &Step) -> String {
    match step.kind {
        StepKind::BaseType => format!("base type `{}`", step.name),
        StepKind::Group => format!("group `{}`", step.name),
        StepKind::Entity => format!("entity `%{};`", step.name),
    }
}

/// The innermost thing with a name at or around a component, such as "element `order`".
pub(crate) fn owner(component: Component, ancestors: &[Component]) -> String {
    let named = std::iter::once(&component)
        .chain(ancestors.iter().rev())
        .find_map(|owner| Some((owner.tag().space()?, owner.node.name()?)));
    named.map_or("this schema".to_owned(), |(space, name)| format!("{} `{name}`", space.noun()))
}

/// A type, as the file of `at` would write its name.
pub fn type_name(of: Type, at: Component) -> String {
    match (of.name(), of.definition().map(Component::tag)) {
        (Some(name), _) => format!("type `{}`", at.spell(name)),
        (None, Some(Tag::SimpleType)) => "an anonymous simple type".to_owned(),
        (None, _) => "an anonymous type".to_owned(),
    }
}

pub fn namespace(namespace: Symbol) -> String {
    if namespace.is_empty() { "no namespace".to_owned() } else { format!("the namespace `{namespace}`") }
}

fn wildcard(namespaces: Option<&Namespaces>) -> String {
    let words = |listed: &[Symbol]| {
        let words: indexmap::IndexSet<_> =
            listed.iter().map(|namespace| if namespace.is_empty() { "##local" } else { namespace.as_str() }).collect();
        words.into_iter().collect::<Vec<_>>().join(" ")
    };
    match namespaces {
        Some(Namespaces::AllBut(listed)) if listed.is_empty() => "any[##any]".to_owned(),
        Some(Namespaces::AllBut(listed)) => format!("any[not {}]", words(listed)),
        Some(Namespaces::Only(listed)) => format!("any[{}]", words(listed)),
        None => "any[]".to_owned(),
    }
}

pub fn capitalized(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
