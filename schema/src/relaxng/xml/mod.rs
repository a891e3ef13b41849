//! Reads the XML syntax, and checks it against section 3 of the specification.

mod attributes;
mod slot;

use std::sync::LazyLock;

use hedgerow_grammar::Symbol;
use hedgerow_syntax::{Kind, Source, TextRange, chars, xml};

use super::node::{Node, Tag};
use super::{NAMESPACE, append_text};
use crate::dtd::Dtd;
use crate::files::FileId;
use crate::infoset::{Content, Element, Placed, Reader};
use crate::{Code, Finding, Limits, Span, nearest};
use slot::Slot;

static RELAX_NG: LazyLock<Symbol> = LazyLock::new(|| Symbol::new(NAMESPACE));

/// What an element hands down to those inside it.
#[derive(Clone, Copy)]
struct Inherited {
    namespace: Option<Symbol>,
    library: Symbol,
    /// What `xml:base` says, relative to the file.
    base: Symbol,
}

pub(super) fn read(file: FileId, source: &Source, doctype: Option<&Dtd>, limits: Limits) -> (Node, Vec<Finding>) {
    let mut reader = Reader::new(Span::whole(file), doctype).limited(limits, source.text());
    let Some(raw) = source.root().nodes().find_map(xml::Element::cast) else {
        return (Node { is_damaged: true, ..Node::new(Tag::Unknown, TextRange::default()) }, Vec::new());
    };
    let (root, top) =
        (Placed::in_file(raw), Inherited { namespace: None, library: Symbol::empty(), base: Symbol::empty() });
    let node = reader.within(root, |reader, element| {
        let is_ours = element.namespace == Some(*RELAX_NG);
        let mut node = if is_ours {
            node(reader, root, element, top, Slot::Pattern)
        } else {
            Node::new(Tag::Unknown, raw.node.range())
        };
        if !is_ours || !Slot::Pattern.admits(node.tag) {
            let why =
                if is_ours { "is no pattern".to_owned() } else { format!("is not in the namespace `{NAMESPACE}`") };
            node.is_damaged |= raw.tag.kind() == Kind::BrokenTag || element.namespace.is_none();
            let headline = format!("this is no RELAX NG schema: its root `<{}>` {why}", raw.name());
            fault(reader, &mut node, raw.name_range(), headline);
        }
        node
    });
    (node, reader.findings)
}

/// Reports the first fault of a node.
fn fault(reader: &mut Reader, node: &mut Node, range: TextRange, headline: String) {
    if !std::mem::replace(&mut node.is_damaged, true) {
        reader.findings.push(Finding::error(Code::Structure, reader.frame.with_range(range), headline));
    }
}

/// `slot` is where the element stands.
fn node<'a>(
    reader: &mut Reader<'a>,
    placed: Placed<'a>,
    element: &Element<'a>,
    mut inherited: Inherited,
    slot: Slot,
) -> Node {
    let mut node = Node::new(Tag::named(element.local), placed.range(placed.raw.node.range()));
    (node.head, node.is_damaged) = (placed.range(placed.raw.tag.range()), !element.is_intact);
    if node.tag == Tag::Unknown {
        let near = nearest(element.local, Tag::NAMES.iter().copied());
        let help = near.map(|near| format!("; did you mean `<{near}>`?")).unwrap_or_default();
        let headline = format!("RELAX NG has no element `<{}>`{help}", element.local);
        fault(reader, &mut node, placed.range(placed.raw.name_range()), headline);
    }
    attributes::read(reader, element, &mut node, &mut inherited);

    let (name, holds_text) = (element.local, matches!(node.tag, Tag::Value | Tag::Param | Tag::Name));
    // Markup that is broken further on can explain what looks out of place, so faults wait for the end.
    let mut faults = Vec::new();
    reader.content(placed, &mut |reader, content| match content {
        Content::Element(child) => reader.within(child, |reader, inner| {
            let start = child.range(child.raw.name_range());
            if inner.namespace != Some(*RELAX_NG) {
                node.is_documented |= inner.local == "documentation";
                node.is_damaged |= inner.namespace.is_none() || !inner.is_intact;
                faults.extend(holds_text.then(|| (start, format!("`<{name}>` can hold only text"))));
                return reader.skim(child);
            }
            let place = slot.inside(&node);
            let mut part = self::node(reader, child, inner, inherited, place);
            if !place.admits(part.tag) {
                let headline = format!("`<{}>` cannot stand here in `<{name}>`: {}", inner.local, place.expected());
                fault(reader, &mut part, start, headline);
            }
            node.children.push(part);
        }),
        Content::Text(token, _) if holds_text => append_text(token, &mut node.text),
        Content::Text(token, range) if token.kind() != Kind::Whitespace => {
            let mut text = String::new();
            append_text(token, &mut text);
            faults.extend((!chars::trim(&text).is_empty()).then(|| (range, format!("`<{name}>` cannot hold text"))));
        }
        Content::Text(..) => {}
        Content::Broken(_) | Content::Misnested => node.is_damaged = true,
    });
    faults.extend(slot::lack(&node).map(|lack| (node.head, format!("`<{name}>` needs {lack}"))));
    if let Some((range, headline)) = faults.into_iter().next() {
        fault(reader, &mut node, range, headline);
    }
    match node.tag {
        Tag::Name => {
            let (text, range) = (std::mem::take(&mut node.text), node.range);
            attributes::qualified_name(reader, &mut node, &text, range);
        }
        Tag::Value => node.text_namespace = node.text_prefix().and_then(|prefix| reader.namespace(prefix)),
        _ => {}
    }
    node
}
