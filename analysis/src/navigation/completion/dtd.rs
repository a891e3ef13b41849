//! Completion in a DTD, from the text between the start of the declaration and the cursor.

use hedgerow_syntax::{Source, TextRange};

use super::Offer;
use crate::hover::documentation;
use crate::navigation::dtd::{ELEMENT, GENERAL_ENTITY, PARAMETER_ENTITY};
use crate::navigation::mention::{Filter, Role};
use crate::workspace::LoadedRoot;

const ATTRIBUTE_TYPES: &[&str] =
    &["CDATA", "ID", "IDREF", "IDREFS", "NMTOKEN", "NMTOKENS", "ENTITY", "ENTITIES", "NOTATION"];
const ATTRIBUTE_DEFAULTS: &[&str] = &["#IMPLIED", "#REQUIRED", "#FIXED"];

pub(super) fn offers<'o>(root: &'o LoadedRoot, source: &Source, word: TextRange) -> Vec<Offer<'o>> {
    let before = &source.text()[..word.start().into()];
    if before.rfind("<!--") > before.rfind("-->") {
        return Vec::new();
    }
    let keywords = |words: &[&str]| words.iter().map(|word| Offer::keyword(word)).collect::<Vec<_>>();
    let end = if source.text()[word.end().into()..].starts_with(';') { "" } else { ";" };
    let declaration = before.rfind("<!").map(|start| &before[start..]).filter(|declaration| !declaration.contains('>'));
    let words: Vec<_> = declaration.unwrap_or_default().split_ascii_whitespace().collect();
    let elements = || declared(root, ELEMENT, "");
    match words[..] {
        _ if before.ends_with('%') => declared(root, PARAMETER_ENTITY, end),
        _ if before.ends_with('&') => declared(root, GENERAL_ENTITY, end),
        ["<!"] => keywords(&["ELEMENT", "ATTLIST", "ENTITY", "NOTATION"]),
        ["<!["] => keywords(&["INCLUDE", "IGNORE"]),
        ["<!ELEMENT", _] => keywords(&["EMPTY", "ANY"]),
        ["<!ELEMENT", _, "("] => keywords(&["#PCDATA"]).into_iter().chain(elements()).collect(),
        ["<!ELEMENT", _, ..] | ["<!ATTLIST"] => elements(),
        ["<!ATTLIST", _, .., last] if last.ends_with(')') || ATTRIBUTE_TYPES.contains(&last) => {
            keywords(ATTRIBUTE_DEFAULTS)
        }
        ["<!ATTLIST", _, .., last] if hedgerow_syntax::chars::is_name(last) => keywords(ATTRIBUTE_TYPES),
        ["<!ENTITY", "%", _, value, ..] if value.starts_with(['"', '\'']) => elements(),
        ["<!ENTITY", "%", _] | ["<!NOTATION", _] => keywords(&["SYSTEM", "PUBLIC"]),
        ["<!ENTITY", name] if name != "%" => keywords(&["SYSTEM", "PUBLIC"]),
        _ => Vec::new(),
    }
}

/// The names that are declared in one space, each to be followed by `end`.
fn declared<'o>(root: &'o LoadedRoot, space: &'static str, end: &str) -> Vec<Offer<'o>> {
    let mut definitions = root.mentions(Filter::default());
    definitions.retain(|mention| mention.key.space == space && mention.is_definition());
    definitions.sort_by_key(|mention| mention.key.name.local);
    definitions.dedup_by_key(|mention| mention.key);
    let offers = definitions.into_iter().filter_map(|mention| {
        let (Role::Definition { kind, .. }, name, span) = (mention.role, mention.key.name.local, mention.span) else {
            return None;
        };
        let comment = move || {
            root.source(span.file).map_or("", |source| documentation::of_declaration(source, span.range)).to_owned()
        };
        Some(Offer::new(name.as_str(), kind, space).inserting(format!("{name}{end}"), None).documented(comment))
    });
    offers.collect()
}
