//! The constraints that make annotations well-formed foreign XML.

use hedgerow_grammar::{Name, Symbol};
use hedgerow_syntax::{self as syntax, Kind};
use rustc_hash::FxHashSet;

use super::{Reading, tokens, word};
use crate::relaxng::NAMESPACE;
use crate::relaxng::names::is_xmlns;

impl Reading {
    /// Checks all the annotations under `parent`.
    pub(super) fn check_annotations(&mut self, parent: syntax::Node) {
        let (is_outermost, mut attributes) = (parent.kind() == Kind::Annotation, FxHashSet::default());
        for node in parent.nodes().filter(|node| node.kind() != Kind::BrokenDeclaration) {
            self.check_annotations(node);
            let is_attribute = node.kind() == Kind::AnnotationAttribute;
            let Some(token) = tokens(node).next().filter(|_| is_attribute || node.kind() == Kind::AnnotationElement)
            else {
                continue;
            };
            let written = word(token);
            let (namespace, local) = match written.split_once(':') {
                Some((prefix, local)) => (self.namespace(prefix, token.range()), local),
                None => (Some(Some(Symbol::empty())), written.trim_start_matches('\\')),
            };
            let why = match namespace.map(|known| known.map(|namespace| Name { namespace, local: Symbol::new(local) }))
            {
                None => continue,
                Some(None) => "its prefix stands for `inherit`",
                Some(Some(name)) if is_outermost && name.namespace.as_str() == NAMESPACE => {
                    "it is in the namespace of RELAX NG"
                }
                Some(Some(_)) if !is_attribute => continue,
                Some(Some(name)) if is_xmlns(name.namespace, Some(name.local)) => "it would declare a namespace",
                Some(Some(name)) if is_outermost && name.namespace.is_empty() => "an attribute needs a namespace here",
                Some(Some(name)) if !attributes.insert(name) => "the same attribute is there already",
                Some(Some(_)) => continue,
            };
            self.fault(token.range(), format!("`{written}` cannot be an annotation: {why}"));
        }
    }
}
