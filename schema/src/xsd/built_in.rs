//! The components that every schema has without declaring them.

use std::sync::LazyLock;

use hedgerow_grammar::{Name, Symbol};

use super::{NAMESPACE, Space, Version};
use crate::datatypes::SimpleType;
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
    local == "anyType" || SimpleType::builtin_names(version).any(|name| name == local)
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

/// The namespaces that have built-in components. They need no import.
pub(super) fn namespaces() -> [Symbol; 3] {
    [*XSD, *XML, *XSI]
}

/// Whether a schema loses nothing if a namespace's file cannot be read.
pub fn is_built_in_namespace(namespace: Symbol) -> bool {
    namespace == *XML || namespace == *XSI
}
