//! How messages and hovers speak of patterns.

use hedgerow_grammar::tree::{Grade, Model, NonTerminal};
use hedgerow_grammar::{NameClass, Namespaces};
use hedgerow_schema::relaxng::{PatternId, Role, Schema, Shape, TreeGrammar};

use crate::phrases;

/// A name class, much as the compact syntax writes it.
pub(crate) fn names(class: &NameClass) -> String {
    let open = match class.namespaces() {
        Some(Namespaces::Only(listed)) => listed.iter().map(|namespace| format!("{{{namespace}}}*")).collect(),
        Some(Namespaces::AllBut(_)) => vec!["*".to_owned()],
        None => Vec::new(),
    };
    let mut words: Vec<_> = class.listed().map(|name| name.local.to_string()).chain(open).take(5).collect();
    if let Some(last) = words.get_mut(4) {
        *last = "…".to_owned();
    }
    words.join(" | ")
}

/// A pattern by its kind, such as "element `a`" or "a list".
pub(crate) fn noun(schema: &Schema, id: PatternId) -> String {
    match &schema[id].shape {
        Shape::Element(class, _) => format!("element `{}`", names(class)),
        Shape::Attribute(class, _) => format!("attribute `{}`", names(class)),
        Shape::Data { datatype, .. } => format!("the datatype `{}`", schema.datatype(*datatype).name),
        Shape::Value { .. } => "a value".to_owned(),
        Shape::Text => "text".to_owned(),
        Shape::List(_) => "a list".to_owned(),
        Shape::Group(_) => "a group".to_owned(),
        Shape::Interleave(_) => "an interleave".to_owned(),
        Shape::Repeat(_, occurs) if occurs.max > 1 => "a repetition".to_owned(),
        Shape::Repeat(..) => "an optional pattern".to_owned(),
        _ => "an empty pattern".to_owned(),
    }
}

/// The definition that a pattern is written in, such as "in `para`".
pub(crate) fn place(schema: &Schema, id: PatternId) -> String {
    let span = schema[id].span;
    // Definitions are mentioned in the order of reading, so the last one around the pattern is the innermost.
    let around = schema.mentions().iter().rfind(|mention| {
        matches!(mention.role, Role::Define | Role::Start)
            && mention.whole.file == span.file
            && mention.whole.range.contains_range(span.range)
    });
    around
        .and_then(|mention| schema.define(mention.define).name)
        .map_or("in the start".to_owned(), |name| format!("in `{name}`"))
}

/// Where two element patterns compete, as the end of a sentence.
pub(crate) fn rivalry(grade: &Grade, label: &dyn Fn(NonTerminal) -> String) -> String {
    let model = |model: &Model| match *model {
        Model::Start => "the start".to_owned(),
        Model::ContentOf(parent) => format!("the content of `<{}>`", label(parent)),
    };
    match grade {
        Grade::Apart => "in different content models".to_owned(),
        Grade::Restrained(of) => format!("in {}, where the earlier children tell them apart", model(of)),
        Grade::Undecided(of) => format!("in {}", model(of)),
        Grade::Unrestrained { model: Model::Start, .. } => "for the root".to_owned(),
        Grade::Unrestrained { model: of, after } if after.is_empty() => format!("for the first child in {}", model(of)),
        Grade::Unrestrained { model: of, after } => {
            let children: Vec<_> = after.iter().map(|&child| format!("`<{}>`", label(child))).collect();
            format!("in {}, after {}", model(of), phrases::list(&children, 8))
        }
    }
}

/// The names of the element that a non-terminal stands for.
pub(crate) fn label(schema: &Schema, grammar: &TreeGrammar, rule: NonTerminal) -> String {
    grammar.element(rule).and_then(|element| schema.named(element)).map_or("…".to_owned(), |(class, _)| names(class))
}
