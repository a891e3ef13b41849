//! The components that every schema has without declaring them.

use std::sync::LazyLock;

use hedgerow_grammar::{Name, Symbol};

use super::{NAMESPACE, Space, Version};
use crate::infoset::XML_NAMESPACE;

pub(super) static XSD: LazyLock<Symbol> = LazyLock::new(|| Symbol::new(NAMESPACE));
pub(super) static XML: LazyLock<Symbol> = LazyLock::new(|| Symbol::new(XML_NAMESPACE));
static XSI: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("http://www.w3.org/2001/XMLSchema-instance"));

/// Each base type with the types that restrict it.
const DERIVED: &[(&str, &[&str])] = &[
    ("anyType", &["anySimpleType"]),
    ("anySimpleType", &["string", "decimal", "boolean", "float", "double", "duration", "dateTime", "time", "date"]),
    ("anySimpleType", &["gYearMonth", "gYear", "gMonthDay", "gDay", "gMonth", "hexBinary", "base64Binary", "anyURI"]),
    ("anySimpleType", &["QName", "NOTATION", "NMTOKENS", "IDREFS", "ENTITIES", "anyAtomicType", "error"]),
    ("string", &["normalizedString"]),
    ("normalizedString", &["token"]),
    ("token", &["language", "NMTOKEN", "Name"]),
    ("Name", &["NCName"]),
    ("NCName", &["ID", "IDREF", "ENTITY"]),
    ("decimal", &["integer"]),
    ("integer", &["nonPositiveInteger", "long", "nonNegativeInteger"]),
    ("nonPositiveInteger", &["negativeInteger"]),
    ("long", &["int"]),
    ("int", &["short"]),
    ("short", &["byte"]),
    ("nonNegativeInteger", &["unsignedLong", "positiveInteger"]),
    ("unsignedLong", &["unsignedInt"]),
    ("unsignedInt", &["unsignedShort"]),
    ("unsignedShort", &["unsignedByte"]),
    ("duration", &["yearMonthDuration", "dayTimeDuration"]),
    ("dateTime", &["dateTimeStamp"]),
];

pub(super) fn type_needs_1_1(local: &str) -> bool {
    matches!(local, "anyAtomicType" | "error" | "yearMonthDuration" | "dayTimeDuration" | "dateTimeStamp")
}

pub(super) fn base_of(local: &str) -> Option<&'static str> {
    DERIVED.iter().find(|(_, derived)| derived.contains(&local)).map(|&(base, _)| base)
}

pub(super) fn is_type(local: &str, version: Version) -> bool {
    (local == "anyType" || base_of(local).is_some()) && (version == Version::V1_1 || !type_needs_1_1(local))
}

pub fn is_built_in_type(name: Name, version: Version) -> bool {
    name.namespace == *XSD && is_type(name.local.as_str(), version)
}

/// The local names of the built-in components of one kind in one namespace.
pub(super) fn locals(space: Space, namespace: Symbol, version: Version) -> Vec<&'static str> {
    match space {
        Space::Type if namespace == *XSD => {
            let derived = DERIVED.iter().flat_map(|(_, derived)| derived.iter().copied());
            derived.chain(["anyType"]).filter(|local| is_type(local, version)).collect()
        }
        Space::Attribute if namespace == *XML => vec!["lang", "space", "base", "id"],
        Space::Attribute if namespace == *XSI => vec!["type", "nil", "schemaLocation", "noNamespaceSchemaLocation"],
        Space::AttributeGroup if namespace == *XML => vec!["specialAttrs"],
        _ => Vec::new(),
    }
}

pub(super) fn contains(space: Space, name: Name, version: Version) -> bool {
    match space {
        Space::Type => is_built_in_type(name, version),
        _ => locals(space, name.namespace, version).contains(&name.local.as_str()),
    }
}

/// The namespaces that have built-in components. They need no import.
pub(super) fn namespaces() -> [Symbol; 3] {
    [*XSD, *XML, *XSI]
}

/// Whether a schema loses nothing if a namespace's file cannot be read.
pub fn is_built_in_namespace(namespace: Symbol) -> bool {
    namespace == *XML || namespace == *XSI
}
