//! Completion in RELAX NG, in either syntax: its own words, datatypes, and the patterns in scope.

use hedgerow_schema::datatypes::{FacetKind, SimpleType, Version};
use hedgerow_schema::files::FileId;
use hedgerow_schema::relaxng::{Role, Schema, XSD_LIBRARY, admitted_children, naming_attribute, xsd_parameters};
use hedgerow_syntax::{Child, Kind, Source, Syntax, TextRange, TextSize};

use super::Offer;
use super::cursor::{Cursor, Place};
use crate::hover::documentation;
use crate::navigation::SymbolKind;
use crate::navigation::relaxng::{PATTERN, spelling};

const COMPACT_PATTERNS: &[&str] = &[
    "element",
    "attribute",
    "text",
    "empty",
    "mixed",
    "list",
    "string",
    "token",
    "notAllowed",
    "parent",
    "external",
    "grammar",
];
const COMPACT_MEMBERS: &[&str] = &["start", "div", "include", "namespace", "default", "datatypes"];

fn keywords<'o>(words: &[&str]) -> Vec<Offer<'o>> {
    words.iter().map(|word| Offer::keyword(word)).collect()
}

fn xsd_types<'o>(prefix: &str) -> Vec<Offer<'o>> {
    let names = SimpleType::builtin_names(Version::V1_0).filter(|name| *name != "anySimpleType");
    names.map(|name| Offer::new(format!("{prefix}{name}"), SymbolKind::SimpleType, "datatype")).collect()
}

fn parameters<'o>() -> Vec<Offer<'o>> {
    xsd_parameters().map(FacetKind::name).map(Offer::keyword).collect()
}

pub(super) fn offers<'s>(schema: &'s Schema, file: FileId, source: &Source, word: TextRange) -> Vec<Offer<'s>> {
    let named = |is_in_parent| defines(schema, file, source, word.start(), is_in_parent);
    if source.syntax() == Syntax::Compact {
        return compact(source, word, named);
    }
    let Some(cursor) = Cursor::at(source, word) else { return Vec::new() };
    match cursor.place {
        Place::EndTag => cursor.end_tag(source, word).into_iter().collect(),
        Place::Child { .. } => {
            let is_empty =
                |child| matches!(child, "ref" | "parentRef" | "externalRef" | "text" | "empty" | "notAllowed" | "data");
            admitted_children(&cursor.ancestors, word.start())
                .into_iter()
                .filter_map(|child| cursor.child(child, naming_attribute(child), is_empty(child)))
                .collect()
        }
        Place::Attribute { element, .. } => {
            let optional: &[_] = match element.local_name() {
                "define" | "start" => &["combine"],
                "value" => &["type"],
                _ => &[],
            };
            [naming_attribute(element.local_name()).as_slice(), optional, &["ns", "datatypeLibrary"]]
                .concat()
                .iter()
                .filter_map(|name| cursor.attribute(name, word))
                .collect()
        }
        Place::Value { element, attribute } => match (element.local_name(), attribute) {
            ("ref" | "define", "name") => named(false),
            ("parentRef", "name") => named(true),
            ("param", "name") => parameters(),
            (_, "combine") => keywords(&["choice", "interleave"]),
            (_, "datatypeLibrary") => keywords(&[XSD_LIBRARY]),
            (_, "type") => {
                let inherited = cursor.ancestors.iter().chain([&element]).flat_map(|element| element.attributes());
                let library = inherited.filter(|attribute| attribute.name == "datatypeLibrary").last();
                if library.is_some_and(|library| library.value == XSD_LIBRARY) {
                    xsd_types("")
                } else {
                    keywords(&["string", "token"])
                }
            }
            _ => Vec::new(),
        },
    }
}

fn compact<'s>(source: &Source, word: TextRange, named: impl Fn(bool) -> Vec<Offer<'s>>) -> Vec<Offer<'s>> {
    let touches = |child: &Child| child.range().start() < word.start() && word.start() <= child.range().end();
    let innermost =
        std::iter::successors(Some(Child::Node(source.root())), |parent| parent.as_node()?.children().find(touches))
            .last();
    if innermost.is_some_and(|token| {
        matches!(token.kind(), Kind::Comment | Kind::Documentation | Kind::Literal | Kind::OpenLiteral)
    }) {
        return Vec::new();
    }
    let before = source.text()[..word.start().into()].trim_end_matches('\\').trim_end();
    let last_word = |text: &'_ str| {
        text.rsplit(|c: char| !hedgerow_syntax::chars::is_name_char(c)).next().unwrap_or_default().to_owned()
    };
    let in_braces_of =
        before.rsplit_once('{').filter(|(_, inside)| !inside.contains('}')).map(|(head, _)| head.trim_end());
    let is_parameter = in_braces_of.is_some_and(|head| last_word(head).starts_with("xsd:"));
    match last_word(before).as_str() {
        _ if is_parameter => parameters(),
        "parent" => named(true),
        "element" | "attribute" | "namespace" | "datatypes" => Vec::new(),
        _ if before.ends_with(['=', '{', '(', ',', '|', '&']) => {
            named(false).into_iter().chain(keywords(COMPACT_PATTERNS)).chain(xsd_types("xsd:")).collect()
        }
        _ => keywords(COMPACT_MEMBERS).into_iter().chain(named(false)).collect(),
    }
}

/// The patterns that are defined in the grammar around the cursor, or in the one around that.
fn defines<'s>(
    schema: &'s Schema,
    file: FileId,
    source: &Source,
    offset: TextSize,
    is_in_parent: bool,
) -> Vec<Offer<'s>> {
    let definitions = || schema.mentions().iter().filter(|mention| matches!(mention.role, Role::Define | Role::Start));
    let in_file = definitions().filter(|mention| mention.whole.file == file && mention.whole.range.start() <= offset);
    let mut around: Vec<_> = in_file.clone().filter(|mention| mention.whole.range.contains_inclusive(offset)).collect();
    around.sort_by_key(|mention| mention.whole.range.len());
    // A half-typed definition may end before the cursor.
    let nearest = || in_file.max_by_key(|mention| mention.whole.range.start()).or(definitions().next());
    let scope = around.get(usize::from(is_in_parent)).copied().or_else(nearest).map(|mention| mention.scope);

    let in_scope = definitions().filter(|mention| Some(mention.scope) == scope && !mention.is_overridden);
    let mut named: Vec<_> =
        in_scope.filter_map(|mention| Some((schema.define(mention.define).name?, mention.documented))).collect();
    named.sort_by_key(|(name, documented)| (*name, documented.is_none()));
    named.dedup_by_key(|(name, _)| *name);
    let offers = named.into_iter().filter(|(name, _)| !name.is_empty()).map(|(name, documented)| {
        let text = move || {
            documented
                .and_then(|span| Some(documentation::of_annotation(schema.source(span.file)?, span.range)))
                .unwrap_or_default()
        };
        let is_escaped = source.text()[..offset.into()].ends_with('\\');
        let spelt = if is_escaped { name.to_string() } else { spelling(name.as_str(), source) };
        Offer::new(name.as_str(), SymbolKind::Group, PATTERN).inserting(spelt, None).documented(text)
    });
    offers.collect()
}
