//! The components that every schema has without declaring them.

use std::sync::LazyLock;

use hedgerow_grammar::{Name, Symbol};

use super::{NAMESPACE, Space, Version};
use crate::datatypes::{Facet, FacetKind, NO_PREFIXES, SimpleType};
use crate::infoset::XML_NAMESPACE;

pub(super) static XSD: LazyLock<Symbol> = LazyLock::new(|| Symbol::new(NAMESPACE));
pub(super) static XML: LazyLock<Symbol> = LazyLock::new(|| Symbol::new(XML_NAMESPACE));
static XSI: LazyLock<Symbol> = LazyLock::new(|| Symbol::new(super::INSTANCE_NAMESPACE));

pub(super) fn type_needs_1_1(local: &str) -> bool {
    !is_type(local, Version::V1_0) && is_type(local, Version::V1_1)
}

pub(super) fn base_of(local: &str, version: Version) -> Option<&'static str> {
    Some(SimpleType::builtin(local, version)?.base().and_then(SimpleType::builtin_name).unwrap_or("anyType"))
}

pub(super) fn is_type(local: &str, version: Version) -> bool {
    local == "anyType" || SimpleType::is_builtin(local, version)
}

pub fn is_built_in_type(name: Name, version: Version) -> bool {
    name.namespace == *XSD && is_type(name.local.as_str(), version)
}

/// The local names of the built-in components of one kind in one namespace.
pub(super) fn locals(space: Space, namespace: Symbol, version: Version) -> Vec<&'static str> {
    match space {
        Space::Type if namespace == *XSD => SimpleType::builtin_names(version).chain(["anyType"]).collect(),
        Space::Attribute if namespace == *XML => vec!["lang", "space", "base", "id"],
        Space::Attribute if namespace == *XSI => vec!["type", "nil", "schemaLocation", "noNamespaceSchemaLocation"],
        Space::AttributeGroup if namespace == *XML => vec!["specialAttrs"],
        _ => Vec::new(),
    }
}

pub fn is_built_in(space: Space, name: Name, version: Version) -> bool {
    match space {
        Space::Type => is_built_in_type(name, version),
        _ => locals(space, name.namespace, version).contains(&name.local.as_str()),
    }
}

impl SimpleType {
    /// The type of a built-in attribute of `xml:` or `xsi:`.
    pub fn of_built_in_attribute(name: Name, version: Version) -> Self {
        let built_in = |local| Self::builtin(local, version).unwrap_or_else(|| Self::unknown(version));
        let enumeration = |base, values: &[&str]| {
            let facet = |&value| Facet { kind: FacetKind::Enumeration, value, fixed: false, prefixes: NO_PREFIXES };
            built_in(base).restrict(&values.iter().map(facet).collect::<Vec<_>>()).0
        };
        match name.local.as_str() {
            "lang" => Self::union(&[built_in("language"), enumeration("string", &[""])], version).0,
            "space" => enumeration("NCName", &["default", "preserve"]),
            "id" => built_in("ID"),
            "nil" => built_in("boolean"),
            "type" => built_in("QName"),
            "schemaLocation" => Self::list(&built_in("anyURI")).0,
            _ => built_in("anyURI"),
        }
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
