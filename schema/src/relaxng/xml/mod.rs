//! Reads the XML syntax, and checks it against section 3 of the specification.

mod attributes;
mod members;
mod slot;

use std::sync::LazyLock;

use hedgerow_grammar::Symbol;
use hedgerow_syntax::{Kind, Source, TextRange, chars, xml};

use super::document::Document;
use super::node::{Node, Tag};
use super::{NAMESPACE, append_text};
use crate::dtd::Dtd;
use crate::files::FileId;
use crate::infoset::{Content, Element, Placed, Reader};
use crate::{Code, Finding, Limits, Span, nearest};
pub use attributes::naming_attribute;
use members::Earlier;
use slot::Slot;
pub use slot::admitted_children;

static RELAX_NG: LazyLock<Symbol> = LazyLock::new(|| Symbol::new(NAMESPACE));

/// What an element hands down to those inside it.
#[derive(Clone, Copy)]
struct Inherited {
    namespace: Option<Symbol>,
    library: Symbol,
    /// What `xml:base` says, relative to the file.
    base: Symbol,
    has_doctype: bool,
    is_root: bool,
}

pub(super) fn read(
    file: FileId,
    source: &Source,
    doctype: Option<&Dtd>,
    limits: Limits,
    earlier: Option<Document>,
) -> (Node, Vec<Finding>) {
    let mut reader = Reader::new(Span::whole(file), doctype).limited(limits, source.text());
    let Some(raw) = root_of(source) else {
        return (Node { is_damaged: true, ..Node::new(Tag::Unknown, TextRange::default()) }, Vec::new());
    };
    let (root, empty, has_doctype) = (Placed::in_file(raw), Symbol::empty(), doctype.is_some());
    let top = Inherited { namespace: None, library: empty, base: empty, has_doctype, is_root: true };
    let (old, old_root) = earlier.map(|Document { source, root, findings, .. }| ((source, findings), root)).unzip();
    let earlier = old.as_ref().zip(old_root);
    let earlier =
        earlier.and_then(|((source, findings), node)| Some(Earlier { raw: root_of(source)?, node, findings }));
    let node = reader.within(root, |reader, element| {
        let is_ours = element.namespace == Some(*RELAX_NG);
        let mut node = if is_ours {
            node(reader, root, element, top, Slot::Pattern, earlier)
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

fn root_of(source: &Source) -> Option<xml::Element<'_>> {
    source.root().nodes().find_map(xml::Element::cast)
}

/// Reports the first fault of a node.
fn fault(reader: &mut Reader, node: &mut Node, range: TextRange, headline: String) {
    if !std::mem::replace(&mut node.is_damaged, true) {
        reader.findings.push(Finding::error(Code::Structure, reader.frame.with_range(range), headline));
    }
}

/// Reads a child in the namespace of RELAX NG, which has the given place in its parent.
fn part<'a>(
    reader: &mut Reader<'a>,
    placed: Placed<'a>,
    element: &Element<'a>,
    inherited: Inherited,
    (parent, place): (xml::Element, Slot),
    earlier: Option<Earlier>,
) -> Node {
    let mut part = node(reader, placed, element, inherited, place, earlier);
    if !place.admits(part.tag) {
        let (name, expected) = (parent.local_name(), place.expected());
        let headline = format!("`<{}>` cannot stand here in `<{name}>`: {expected}", element.local);
        fault(reader, &mut part, placed.range(placed.raw.name_range()), headline);
    }
    part
}

/// `slot` is where the element stands.
fn node<'a>(
    reader: &mut Reader<'a>,
    placed: Placed<'a>,
    element: &Element<'a>,
    mut inherited: Inherited,
    slot: Slot,
    earlier: Option<Earlier>,
) -> Node {
    let mut node = Node::new(Tag::named(element.local), placed.range(placed.raw.node.range()));
    (node.head, node.is_damaged) = (placed.range(placed.raw.tag.range()), !element.is_intact);
    if node.tag == Tag::Unknown {
        let near = nearest(element.local, Tag::NAMES.iter().copied());
        let help = near.map(|near| format!("; did you mean `<{near}>`?")).unwrap_or_default();
        let headline = format!("RELAX NG has no element `<{}>`{help}", element.local);
        fault(reader, &mut node, placed.range(placed.raw.name_range()), headline);
    }
    // The members of an entity have to be read while it is being expanded.
    let has_members = matches!(node.tag, Tag::Grammar | Tag::Div) && !inherited.has_doctype;
    let room = placed.raw.node.nodes().count() + usize::from(matches!(node.tag, Tag::Element | Tag::Attribute));
    node.children.reserve_exact(if has_members { 0 } else { room });
    attributes::read(reader, element, &mut node, &mut inherited);

    let (name, holds_text) = (element.local, matches!(node.tag, Tag::Value | Tag::Param | Tag::Name));
    // Markup that is broken further on can explain what looks out of place, so faults wait for the end.
    let (mut faults, mut members, mut text) = (Vec::new(), Vec::new(), String::new());
    reader.content(placed, &mut |reader, content| match content {
        Content::Element(child) => {
            let reported = reader.findings.len();
            reader.within(child, |reader, inner| {
                if inner.namespace != Some(*RELAX_NG) {
                    node.is_documented |= inner.local == "documentation";
                    node.is_damaged |= inner.namespace.is_none() || !inner.is_intact;
                    let fault = || (child.range(child.raw.name_range()), format!("`<{name}>` can hold only text"));
                    faults.extend(holds_text.then(fault));
                    reader.skim(child);
                } else if has_members {
                    // Its start tag is read again with the rest.
                    reader.findings.truncate(reported);
                    members.push((child, slot.inside(&node)));
                } else {
                    let (inherited, place) = (Inherited { is_root: false, ..inherited }, slot.inside(&node));
                    node.children.push(part(reader, child, inner, inherited, (placed.raw, place), None));
                }
            });
        }
        Content::Text(token, _) if holds_text => append_text(token, &mut text),
        Content::Text(token, range) if token.kind() != Kind::Whitespace => {
            let mut text = String::new();
            append_text(token, &mut text);
            faults.extend((!chars::trim(&text).is_empty()).then(|| (range, format!("`<{name}>` cannot hold text"))));
        }
        Content::Text(..) => {}
        Content::Broken(_) | Content::Misnested => node.is_damaged = true,
    });
    if has_members {
        node.children = members::read(reader, placed.raw, &members, inherited, earlier);
    }
    faults.extend(slot::lack(&node).map(|lack| (node.head, format!("`<{name}>` needs {lack}"))));
    if let Some((range, headline)) = faults.into_iter().next() {
        fault(reader, &mut node, range, headline);
    }
    match node.tag {
        Tag::Name => {
            let range = node.range;
            attributes::qualified_name(reader, &mut node, &text, range);
        }
        Tag::Value | Tag::Param => {
            node.text = Symbol::new(&text);
            node.text_namespace = node.text_prefix().and_then(|prefix| reader.namespace(prefix));
        }
        _ => {}
    }
    node
}
