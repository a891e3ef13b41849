//! The values that the schema for schemas allows in attributes other than counts and references.

use hedgerow_syntax::chars;

use super::either;
use crate::datatypes::{NO_PREFIXES, SimpleType};
use crate::xsd::{Key, Tag, Version};

const BOOLEANS: &[&str] = &["true", "false"];

/// The words that have a meaning of their own in an attribute.
pub fn keywords(tag: Tag, key: Key, version: Version) -> &'static [&'static str] {
    match key {
        Key::Abstract | Key::AppliesToEmpty | Key::DefaultAttributesApply => BOOLEANS,
        Key::Inheritable | Key::Mixed | Key::Nillable => BOOLEANS,
        Key::Fixed if tag.is_facet() => BOOLEANS,
        Key::Form | Key::ElementFormDefault | Key::AttributeFormDefault => &["qualified", "unqualified"],
        Key::Use => &["optional", "required", "prohibited"],
        Key::ProcessContents => &["strict", "lax", "skip"],
        Key::Mode if tag == Tag::OpenContent => &["interleave", "suffix", "none"],
        Key::Mode => &["interleave", "suffix"],
        Key::Block if tag == Tag::ComplexType => &["#all", "extension", "restriction"],
        Key::Block | Key::BlockDefault => &["#all", "extension", "restriction", "substitution"],
        Key::Final if tag != Tag::SimpleType => &["#all", "extension", "restriction"],
        Key::Final if version == Version::V1_0 => &["#all", "restriction", "list", "union"],
        Key::Final | Key::FinalDefault => &["#all", "extension", "restriction", "list", "union"],
        Key::Namespace if tag != Tag::Import => &["##any", "##other", "##targetNamespace", "##local"],
        Key::NotNamespace => &["##targetNamespace", "##local"],
        Key::NotQName if tag == Tag::Any => &["##defined", "##definedSibling"],
        Key::NotQName => &["##defined"],
        Key::XpathDefaultNamespace => &["##defaultNamespace", "##targetNamespace", "##local"],
        Key::MaxOccurs => &["unbounded"],
        Key::Value if tag == Tag::WhiteSpace => &["preserve", "replace", "collapse"],
        Key::Value if tag == Tag::ExplicitTimezone => &["optional", "required", "prohibited"],
        _ => &[],
    }
}

/// What the attribute needs, if `text` is not that. `text` has no space at its ends.
pub(in crate::xsd) fn expectation(tag: Tag, key: Key, text: &str, version: Version) -> Option<String> {
    let words = keywords(tag, key, version);
    let quoted = |words: &[&str]| either(words.iter().map(|word| format!("`{word}`")));
    let is_uri =
        |text: &str| SimpleType::builtin("anyURI", version).is_some_and(|uri| uri.validate(text, NO_PREFIXES).is_ok());
    let is_namespace_list = || {
        let fits =
            |word: &str| matches!(word, "##targetNamespace" | "##local") || (!word.starts_with("##") && is_uri(word));
        text.split_ascii_whitespace().all(fits)
    };
    let unless = |fits: bool, what: &str| (!fits).then(|| what.to_owned());
    match key {
        Key::Name | Key::Id => {
            unless(chars::is_name(text) && !text.as_bytes().contains(&b':'), "an XML name without a colon")
        }
        Key::Block | Key::BlockDefault | Key::Final | Key::FinalDefault => {
            let fits = text == "#all" || text.split_ascii_whitespace().all(|word| words[1..].contains(&word));
            (!fits).then(|| format!("`#all` or a list of {}", quoted(&words[1..])))
        }
        Key::Namespace if tag != Tag::Import => unless(
            matches!(text, "##any" | "##other") || is_namespace_list(),
            "`##any`, `##other`, or a list of URIs, `##targetNamespace` and `##local`",
        ),
        Key::NotNamespace => {
            unless(!text.is_empty() && is_namespace_list(), "a list of URIs, `##targetNamespace` and `##local`")
        }
        Key::Namespace | Key::TargetNamespace if text.is_empty() && matches!(tag, Tag::Import | Tag::Schema) => {
            Some("a URI, or to be left out for no namespace".to_owned())
        }
        Key::Namespace | Key::TargetNamespace | Key::SchemaLocation | Key::Source | Key::System => {
            unless(is_uri(text), "a URI")
        }
        Key::MaxOccurs | Key::NotQName | Key::Value | Key::XpathDefaultNamespace => None,
        _ if words.is_empty() || words.contains(&text) || (words == BOOLEANS && matches!(text, "0" | "1")) => None,
        _ => Some(quoted(words)),
    }
}
