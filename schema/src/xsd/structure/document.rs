//! The rules that span the top-level elements of a document.

use std::sync::Arc;

use hedgerow_grammar::Symbol;
use hedgerow_syntax::TextSize;
use rustc_hash::FxHashMap;

use super::{Structure, setting, shape};
use crate::xsd::{Item, Key, Node, Tag};
use crate::{Code, Finding, Span};

/// While a file has syntax errors, what stands at its top level may be meant to stand elsewhere.
pub(in crate::xsd) fn check_document(
    structure: &mut Structure,
    root: &mut Node,
    items: &[(TextSize, Arc<Item>)],
    is_well_formed: bool,
) {
    let (frame, setting) = (structure.frame, setting(root, Tag::Unknown));
    let shape = shape(Tag::Schema, setting);
    if !root.is_damaged {
        structure.check_attributes(root, &shape, setting);
    }
    let nodes = items.iter().filter_map(|(_, item)| Some((item.node.as_ref()?, Span { anchor: item.anchor, ..frame })));
    if is_well_formed {
        structure.check_children(Tag::Schema, nodes.clone(), &shape, setting);
    }
    let own = root.symbol(Key::TargetNamespace).unwrap_or_else(Symbol::empty);
    for (import, frame) in nodes.filter(|(node, _)| node.tag == Tag::Import && !node.is_damaged && !root.is_damaged) {
        if import.symbol(Key::Namespace).unwrap_or_else(Symbol::empty) == own {
            let message = match own.is_empty() {
                true => "a file without a `targetNamespace` can only import a `namespace`",
                false => "a file cannot import its own target namespace",
            };
            let finding = Finding::error(Code::Structure, frame.with_range(import.start_tag), message);
            structure.findings.push(finding.with_help("use `<include>`").with_constraint("src-import.1"));
        }
    }

    let of_root =
        root.symbol(Key::Id).zip(root.attribute(Key::Id)).map(|(id, at)| (id, frame.with_range(at.value_range)));
    let of_items = items
        .iter()
        .flat_map(|(_, item)| item.ids.iter().map(|&(id, range)| (id, Span { anchor: item.anchor, range, ..frame })));
    let mut seen = FxHashMap::default();
    for (id, span) in of_root.into_iter().chain(of_items) {
        if let Some(&first) = seen.get(&id) {
            let finding = Finding::error(Code::Duplicate, span, format!("the id `{id}` is used twice in this file"));
            structure.findings.push(finding.with_related(first, "the first use").with_constraint("cvc-id.2"));
        } else {
            seen.insert(id, span);
        }
    }
}
