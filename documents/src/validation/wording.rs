//! The findings that all schema languages share, so that they speak alike.
//!
//! A caller adds the specification's name for the rule. `declared` is the place in the schema that
//! sets the rule.

use std::fmt::Display;

use hedgerow_analysis::phrases;
use hedgerow_grammar::{Name, Namespaces};
use hedgerow_schema::{Code, Finding, Span, nearest};
use hedgerow_syntax::{TextRange, TextSize};
use rustc_hash::FxBuildHasher;

use super::Expected;
use crate::reader::{Attribute, Context, EndTag, QName, StartTag, Text};

const MOST_LISTED: usize = 8;
const LONGEST_QUOTE: usize = 40;

/// An element that may not stand where it does, or that may not be the root.
pub(crate) fn unexpected_element(tag: &StartTag, expected: &Expected, declared: Option<Span>) -> Finding {
    let (found, parent) = (tag.name.written, tag.context.parent());
    let place = parent.map_or("as the root".to_owned(), |parent| format!("in `<{parent}>`"));
    let headline = format!("found `<{found}>` {place}, expected {}", alternatives(expected, tag.context, parent));
    let finding = Finding::error(Code::Content, tag.context.span(tag.name_range), headline);
    let names: Vec<_> = expected.elements.iter().map(|element| element.name).collect();
    with_declaration(with_near_name(finding, tag.name, &names), declared)
}

/// An element that ends before its content is complete.
pub(crate) fn incomplete(tag: &EndTag, expected: &Expected, declared: Option<Span>) -> Finding {
    let name = tag.name.written;
    let headline = format!("found the end of `<{name}>`, expected {}", alternatives(expected, tag.context, Some(name)));
    with_declaration(Finding::error(Code::Content, tag.context.span(tag.range), headline), declared)
}

/// Text where none may stand. Text comes in pieces, so a validator reports only the first of a run.
pub(crate) fn unexpected_text(text: &Text, expected: &Expected, declared: Option<Span>) -> Finding {
    let (element, words) = (text.context.element(), text.text.trim_ascii());
    let found = if text.is_blank { "white space".to_owned() } else { format!("the text {}", quote(words)) };
    let alternatives = alternatives(expected, text.context, element);
    let headline = format!("found {found} in `<{}>`, expected {alternatives}", element.unwrap_or_default());
    let is_verbatim = !text.is_blank && !text.is_escaped && TextSize::of(text.text) == text.range.len();
    let indent = TextSize::of(text.text) - TextSize::of(text.text.trim_ascii_start());
    let range = if is_verbatim { TextRange::at(text.range.start() + indent, TextSize::of(words)) } else { text.range };
    with_declaration(Finding::error(Code::Content, text.context.span(range), headline), declared)
}

/// `allowed` are the attributes that the element may have.
pub(crate) fn unexpected_attribute(
    tag: &StartTag,
    attribute: &Attribute,
    allowed: &[Name],
    declared: Option<Span>,
) -> Finding {
    let absent = allowed.iter().filter(|&&name| tag.attribute(name).is_none());
    let names: Vec<_> = absent.map(|&name| format!("`{}`", spell(name, tag.context, false))).collect();
    let expected = match (names.is_empty(), allowed.is_empty()) {
        (true, true) => "no attribute".to_owned(),
        (true, false) => "no further attribute".to_owned(),
        (false, _) => either(&names),
    };
    let (found, element) = (attribute.name.written, tag.name.written);
    let headline = format!("found the attribute `{found}` on `<{element}>`, expected {expected}");
    let finding = Finding::error(Code::Attribute, tag.context.span(attribute.name_range), headline);
    with_declaration(with_near_name(finding, attribute.name, allowed), declared)
}

/// An element that needs one of the attributes `names`.
pub(crate) fn missing_attribute(tag: &StartTag, names: &[Name], declared: Option<Span>) -> Finding {
    let names: Vec<_> = names.iter().map(|&name| format!("`{}`", spell(name, tag.context, false))).collect();
    let headline = format!("`<{}>` lacks the required attribute {}", tag.name.written, either(&names));
    with_declaration(Finding::error(Code::Attribute, tag.context.span(tag.name_range), headline), declared)
}

/// `why` is a clause that quotes the value, such as "`x` is not a valid integer".
pub(crate) fn invalid_attribute(
    tag: &StartTag,
    attribute: &Attribute,
    why: impl Display,
    declared: Option<Span>,
) -> Finding {
    let headline = format!("in the attribute `{}` of `<{}>`, {why}", attribute.name.written, tag.name.written);
    with_declaration(Finding::error(Code::Value, tag.context.span(attribute.value_range), headline), declared)
}

/// The text at `range` in the innermost element is no value of its type. `why` is as for an attribute.
pub(crate) fn invalid_text(context: &Context, range: TextRange, why: impl Display, declared: Option<Span>) -> Finding {
    let headline = format!("in `<{}>`, {why}", context.element().unwrap_or_default());
    with_declaration(Finding::error(Code::Value, context.span(range), headline), declared)
}

/// The clause for a value that is none of those that the schema lists or fixes.
pub(crate) fn other_value(found: &str, values: &[impl AsRef<str>]) -> String {
    let values: Vec<_> = values.iter().map(|value| quote(value.as_ref())).collect();
    format!("found {}, expected {}", quote(found), either(&values))
}

/// Text from a document, cut short and on one line.
pub(crate) fn quote(text: &str) -> String {
    let mut letters = text.chars().map(|letter| if letter.is_ascii_whitespace() { ' ' } else { letter });
    let shown: String = letters.by_ref().take(LONGEST_QUOTE).collect();
    match letters.next() {
        _ if text.is_empty() => "an empty value".to_owned(),
        Some(_) => format!("`{shown}…`"),
        None => format!("`{shown}`"),
    }
}

/// `a`, `a or b`, `a, b or c`, or the first few and how many more.
pub(crate) fn either(items: &[String]) -> String {
    match items {
        _ if items.len() > MOST_LISTED + 1 => {
            format!("{} or one of {} more", items[..MOST_LISTED].join(", "), items.len() - MOST_LISTED)
        }
        [start @ .., last] if !start.is_empty() => format!("{} or {last}", start.join(", ")),
        _ => items.concat(),
    }
}

pub(crate) fn with_declaration(finding: Finding, declared: Option<Span>) -> Finding {
    declared.into_iter().fold(finding, |finding, span| finding.with_related(span, "declared here"))
}

/// A name as the document could write it here, or else as `{namespace}local`.
pub(crate) fn spell(name: Name, context: &Context, is_element: bool) -> String {
    let namespace = name.namespace.as_str();
    let fits = |(prefix, bound): &(&str, &str)| *bound == namespace && (is_element || !prefix.is_empty());
    match context.prefixes().find(fits) {
        Some(("", _)) => name.local.to_string(),
        Some((prefix, _)) => format!("{prefix}:{}", name.local),
        None => name.to_string(),
    }
}

/// `open` is the element whose end may be among the alternatives.
fn alternatives(expected: &Expected, context: &Context, open: Option<&str>) -> String {
    let names: indexmap::IndexSet<_, FxBuildHasher> = expected.elements.iter().map(|element| element.name).collect();
    // Those that are only counted need no spelling.
    let spelled = names.iter().enumerate().map(|(index, &name)| match index <= MOST_LISTED {
        true => format!("`<{}>`", spell(name, context, true)),
        false => String::new(),
    });
    let wildcards: indexmap::IndexSet<_> = expected.wildcards.iter().map(wildcard).collect();
    let mut all: Vec<_> = spelled.chain(wildcards).collect();
    all.extend(expected.text.then(|| "text".to_owned()));
    all.extend(open.filter(|_| expected.end).map(|open| format!("`</{open}>`")));
    if all.is_empty() { "nothing, as no content is valid here".to_owned() } else { either(&all) }
}

fn wildcard(namespaces: &Namespaces) -> String {
    let named = |listed: &[_]| either(&listed.iter().map(|&one| phrases::namespace(one)).collect::<Vec<_>>());
    match namespaces {
        Namespaces::AllBut(listed) if listed.is_empty() => "any element".to_owned(),
        Namespaces::AllBut(listed) => format!("an element that is not in {}", named(listed)),
        Namespaces::Only(listed) => format!("an element in {}", named(listed)),
    }
}

/// Points out a name that differs from the one found only in its namespace, or by a slip.
fn with_near_name(finding: Finding, found: QName, allowed: &[Name]) -> Finding {
    match allowed.iter().find(|name| name.local.as_str() == found.local) {
        Some(name) if name.namespace.as_str() == found.namespace => finding,
        Some(name) => {
            let actual = if found.namespace.is_empty() { "none".to_owned() } else { format!("`{}`", found.namespace) };
            let wanted = phrases::namespace(name.namespace);
            finding.with_note(format!("the schema has `{}` in {wanted}, but this one is in {actual}", found.local))
        }
        None => finding.with_suggestion(nearest(found.local, allowed.iter().map(|name| name.local.as_str()))),
    }
}
