//! Name classes, with the constraints of section 4.16.

use hedgerow_grammar::{Name, NameClass, Namespaces, Symbol};

use super::assembly::{Assembly, Context};
use super::node::{Node, Tag};
use crate::{Code, Finding};

/// Whether attributes of this name, or of this whole namespace, are namespace declarations.
pub(super) fn is_xmlns(namespace: Symbol, local: Option<Symbol>) -> bool {
    match local.filter(|_| namespace.is_empty()) {
        Some(local) => local.as_str() == "xmlns",
        None => namespace.as_str() == "http://www.w3.org/2000/xmlns",
    }
}

impl Assembly<'_> {
    /// `None` if it is not known.
    pub(super) fn name_class(&mut self, node: &Node, is_attribute: bool, context: Context) -> Option<NameClass> {
        self.names_within(node, None, is_attribute, context)
    }

    /// `wildcard` is the innermost one from which `node` is excepted.
    fn names_within(
        &mut self,
        node: &Node,
        wildcard: Option<Tag>,
        is_attribute: bool,
        context: Context,
    ) -> Option<NameClass> {
        let namespace = context.namespace_of(node);
        let fault = match (node.tag, wildcard) {
            _ if node.is_damaged => return None,
            (Tag::AnyName, Some(_)) => Some("a wildcard for every name cannot stand in an exception"),
            (Tag::NsName, Some(Tag::NsName)) => Some("only single names can be excepted from a namespace"),
            (Tag::Name | Tag::NsName, _) if is_attribute && is_xmlns(namespace, node.symbol()) => {
                Some("a namespace declaration is no attribute, so no pattern can name it")
            }
            _ => None,
        };
        if let Some(headline) = fault {
            self.report(context, Finding::error(Code::Forbidden, context.span(node.head), headline));
            return None;
        }
        let open = match node.tag {
            Tag::Name => return Some(NameClass::one(Name { namespace, local: node.symbol()? })),
            Tag::AnyName => Some(Namespaces::AllBut(Vec::new())),
            Tag::NsName => Some(Namespaces::Only(vec![namespace])),
            _ => None,
        };
        let wildcard = open.as_ref().map_or(wildcard, |_| Some(node.tag));
        let parts: Vec<_> =
            node.children.iter().map(|child| self.names_within(child, wildcard, is_attribute, context)).collect();
        let (wild, finite): (Vec<_>, Vec<_>) =
            parts.into_iter().collect::<Option<Vec<_>>>()?.into_iter().partition(NameClass::is_wildcard);
        let listed = NameClass::of(finite.iter().flat_map(NameClass::listed));
        let inner = wild.iter().fold(listed, |all, part| all.union(part));
        Some(match open {
            Some(open) => NameClass::wildcard(open, Vec::new()).difference(&inner),
            None => inner,
        })
    }
}
