//! The attributes of the XML syntax.

use hedgerow_grammar::Symbol;
use hedgerow_syntax::{TextRange, chars};

use super::{Inherited, RELAX_NG, fault};
use crate::infoset::{Element, Reader, undeclared_prefix};
use crate::relaxng::node::{Node, Tag, is_nc_name};
use crate::relaxng::uri;

/// The attribute that names an element, and whether it is required.
fn naming(tag: Tag) -> Option<(&'static str, bool)> {
    match tag {
        Tag::Ref | Tag::ParentRef | Tag::Define | Tag::Param => Some(("name", true)),
        Tag::Element | Tag::Attribute | Tag::Unknown => Some(("name", false)),
        Tag::ExternalRef | Tag::Include => Some(("href", true)),
        Tag::Data | Tag::Value => Some(("type", tag == Tag::Data)),
        _ => None,
    }
}

/// The attribute that an element of RELAX NG can hardly do without.
pub fn naming_attribute(element: &str) -> Option<&'static str> {
    let tag = Some(Tag::named(element)).filter(|tag| !matches!(tag, Tag::Value | Tag::Unknown));
    naming(tag?).map(|(name, _)| name)
}

pub(super) fn read(reader: &mut Reader, element: &Element, node: &mut Node, inherited: &mut Inherited) {
    let (naming, owner) = (naming(node.tag), element.local);
    let (mut named, mut has_namespace) = (None, false);
    for attribute in &element.attributes {
        let (name, value, value_range) = (attribute.name, &*attribute.value, attribute.value_range);
        let is_foreign = |(prefix, _)| reader.namespace(prefix) != Some(*RELAX_NG);
        match name {
            _ if naming.is_some_and(|(key, _)| key == name) => named = Some((value, value_range)),
            "ns" => (inherited.namespace, has_namespace) = (Some(Symbol::new(value)), true),
            "xml:base" => inherited.base = Symbol::new(&uri::join(inherited.base.as_str(), value)),
            "datatypeLibrary" => {
                inherited.library = Symbol::new(value);
                if let Some(why) = uri::library_fault(value) {
                    fault(reader, node, value_range, format!("`{value}` cannot name a datatype library: {why}"));
                }
            }
            "combine" if matches!(node.tag, Tag::Start | Tag::Define) => match Tag::named(chars::trim(value)) {
                method @ (Tag::Choice | Tag::Interleave) => node.combine = Some(method),
                _ => fault(reader, node, value_range, format!("`combine` is `choice` or `interleave`, not `{value}`")),
            },
            _ if name.split_once(':').is_some_and(is_foreign) => {}
            _ => fault(reader, node, attribute.range, format!("`<{owner}>` has no attribute `{name}`")),
        }
    }
    (node.namespace, node.library) = (inherited.namespace, inherited.library);
    match (named, node.tag) {
        (Some((value, range)), Tag::Element | Tag::Attribute) => {
            let is_local = node.tag == Tag::Attribute && !has_namespace;
            let namespace = if is_local { Some(Symbol::empty()) } else { inherited.namespace };
            let mut name = Node { namespace, is_damaged: node.is_damaged, ..Node::new(Tag::Name, range) };
            qualified_name(reader, &mut name, value, range);
            node.children.push(name);
        }
        (Some((value, range)), Tag::ExternalRef | Tag::Include) => {
            node.name = Some((Symbol::new(&uri::join(inherited.base.as_str(), value)), range));
        }
        (Some((value, range)), _) => local_name(reader, node, chars::trim(value), range),
        (None, Tag::Value) => node.library = Symbol::empty(),
        (None, _) => {
            if let Some((key, true)) = naming {
                fault(reader, node, node.head, format!("`<{owner}>` needs a `{key}` attribute"));
            }
        }
    }
}

fn local_name(reader: &mut Reader, node: &mut Node, name: &str, range: TextRange) {
    node.name = Some((Symbol::new(name), range));
    if !is_nc_name(name) {
        let why = if name.contains(':') { "it cannot have a colon here" } else { "XML does not allow it" };
        let headline =
            if name.is_empty() { "this name is empty".to_owned() } else { format!("`{name}` is no name: {why}") };
        fault(reader, node, range, headline);
    }
}

pub(super) fn qualified_name(reader: &mut Reader, node: &mut Node, written: &str, range: TextRange) {
    let written = chars::trim(written);
    let Some((prefix, local)) = written.split_once(':').filter(|(prefix, _)| is_nc_name(prefix)) else {
        return local_name(reader, node, written, range);
    };
    local_name(reader, node, local, range);
    node.namespace = reader.namespace(prefix);
    if node.namespace.is_none() && !std::mem::replace(&mut node.is_damaged, true) {
        reader.findings.push(undeclared_prefix(prefix, reader.frame.with_range(range)));
    }
}
