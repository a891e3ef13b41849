//! What the schema for schemas and the representation constraints demand of a document by itself.
//!
//! A node whose meaning is in doubt after a fault is marked as damaged, so that no later check
//! concludes anything from it. A fault that leaves the meaning clear, such as a wrong order, marks nothing.

mod document;
mod offers;
mod representation;
mod shape;
mod values;

use hedgerow_syntax::TextRange;

use super::{Key, Node, Tag, Version};
use crate::{Code, Finding, Span};
pub(super) use document::check_document;
pub use offers::{allowed_attributes, next_children};
use shape::{Setting, Shape, Slot, shape};
pub(super) use values::expectation;
pub use values::keywords;

pub(super) struct Structure<'f> {
    pub(super) version: Version,
    /// The file and the anchor of the ranges.
    pub(super) frame: Span,
    pub(super) findings: &'f mut Vec<Finding>,
}

/// `a`, `a or b`, or `a, b or c`.
fn either(words: impl Iterator<Item = String>) -> String {
    match &words.collect::<Vec<_>>()[..] {
        [start @ .., last] if !start.is_empty() => format!("{} or {last}", start.join(", ")),
        words => words.concat(),
    }
}

fn setting(node: &Node, parent: Tag) -> Setting {
    let is_derived = node.tag == Tag::ComplexType
        && node.children.iter().any(|child| matches!(child.tag, Tag::SimpleContent | Tag::ComplexContent));
    Setting { parent, has_ref: node.attribute(Key::Ref).is_some(), is_derived }
}

/// An element with as much of its setting as decides what it takes.
fn describe(tag: Tag, setting: Setting) -> String {
    let name = tag.as_str();
    match tag {
        Tag::Restriction | Tag::Extension => format!("`<{name}>` in `<{}>`", setting.parent.as_str()),
        _ if tag.is_compositor() && setting.parent == Tag::Group => format!("the `<{name}>` of a named group"),
        _ if setting.is_derived => format!("a `<{name}>` with `<simpleContent>` or `<complexContent>`"),
        _ if tag.space().is_none() => format!("`<{name}>`"),
        _ if setting.parent.holds_definitions() => format!("a top-level `<{name}>`"),
        Tag::ComplexType | Tag::SimpleType => format!("a local `<{name}>`"),
        _ if setting.has_ref => format!("`<{name}>` with `ref`"),
        Tag::Unique | Tag::Key | Tag::Keyref => format!("`<{name}>`"),
        _ => format!("a local `<{name}>`"),
    }
}

impl Structure<'_> {
    fn report(&mut self, range: TextRange, constraint: &'static str, message: String) -> &mut Finding {
        let finding = Finding::error(Code::Structure, self.frame.with_range(range), message);
        self.findings.push_mut(finding.with_constraint(constraint))
    }

    /// Checks a top-level element and all that it holds. Its own place is checked with the document.
    pub(super) fn check_item(&mut self, node: &mut Node) {
        let top = shape(Tag::Schema, Setting { parent: Tag::Unknown, has_ref: false, is_derived: false });
        if top.slots.iter().any(|slot| slot.tags.contains(&node.tag)) {
            self.check(node, Tag::Schema);
        }
    }

    /// Annotations below `node` are left out: they are checked before their children are dropped.
    pub(super) fn check(&mut self, node: &mut Node, parent: Tag) {
        if !node.is_well_formed {
            return;
        }
        let setting = setting(node, parent);
        let shape = shape(node.tag, setting);
        if !node.is_damaged {
            self.check_attributes(node, &shape, setting);
            // With `name` and `ref` mixed up, its children may well be right for what was meant.
            if node.is_damaged && shape.slots.is_empty() {
                return node.children.iter_mut().for_each(|child| child.is_damaged = true);
            }
        }
        let mut strays = Vec::new();
        if !node.children.is_empty() || !shape.slots.is_empty() {
            let frame = self.frame;
            let children = node.children.iter().map(|child| (child, frame));
            strays = self.check_children(node.tag, children, &shape, setting);
            let is_known = strays.is_empty() && node.children.iter().all(|child| child.tag != Tag::Unknown);
            if is_known && !node.is_damaged && self.lacks_child(node, &shape) {
                node.is_damaged = true;
            }
            node.is_damaged |= !strays.is_empty() && !node.tag.is_directive();
        }
        for (index, child) in node.children.iter_mut().enumerate() {
            if strays.binary_search(&index).is_ok() {
                child.is_damaged = true;
            } else if child.tag != Tag::Annotation {
                self.check(child, node.tag);
            }
        }
        if !node.is_damaged {
            self.check_representation(node, parent);
        }
    }

    fn check_attributes(&mut self, node: &mut Node, shape: &Shape, setting: Setting) {
        let tag = node.tag;
        let takes = |key| shape.keys(tag).any(|known| known == key);
        let missing = shape.required.iter().find(|&&key| node.attribute(key).is_none());
        if let Some(key) = missing {
            let is_local = !setting.parent.holds_definitions();
            let (needs, constraint) = match (node.tag, key) {
                (Tag::Element, _) if is_local => ("a `name` or a `ref`".to_owned(), "src-element"),
                (Tag::Attribute, _) if is_local => ("a `name` or a `ref`".to_owned(), "src-attribute"),
                (_, Key::Ref) => ("a `ref`; it can only be defined at the top level".to_owned(), "cvc-complex-type.4"),
                _ => (format!("the attribute `{}`", key.as_str()), "cvc-complex-type.4"),
            };
            self.report(node.start_tag, constraint, format!("{} needs {needs}", describe(node.tag, setting)));
            node.is_damaged = true;
        } else if !node.attributes.iter().all(|attribute| takes(attribute.key)) {
            let (kept, refused): (Vec<_>, _) =
                std::mem::take(&mut node.attributes).into_iter().partition(|attribute| takes(attribute.key));
            node.attributes = kept.into();
            for attribute in refused {
                let message = format!("{} cannot have `{}`", describe(node.tag, setting), attribute.key.as_str());
                let keys = shape.keys(tag).filter(|key| self.version == Version::V1_1 || !key.needs_1_1(tag));
                let keys = either(keys.map(|key| format!("`{}`", key.as_str())));
                self.report(attribute.range, "cvc-complex-type.3.2.2", message).help =
                    Some(format!("here it can have {keys}"));
                node.is_damaged |=
                    matches!(attribute.key, Key::Ref | Key::Type) || (setting.has_ref && attribute.key == Key::Name);
            }
        }
    }

    fn list(&self, tags: impl Iterator<Item = Tag>) -> String {
        let known = tags.filter(|tag| self.version == Version::V1_1 || !tag.needs_1_1());
        either(known.map(|tag| format!("`<{}>`", tag.as_str())))
    }

    /// Gives the indexes of the children that have no place at all. Each child comes with its frame.
    fn check_children<'n>(
        &mut self,
        tag: Tag,
        children: impl Iterator<Item = (&'n Node, Span)>,
        shape: &Shape,
        setting: Setting,
    ) -> Vec<usize> {
        let slots = || shape.all_slots(tag);
        let (mut strays, mut filled, mut is_ordered) = (Vec::new(), 0u8, true);
        let mut furthest: Option<(usize, Tag)> = None;
        for (index, (child, frame)) in children.enumerate() {
            if !child.is_well_formed || (child.tag == Tag::Annotation && tag.holds_definitions()) {
                continue;
            }
            let name = child.tag.as_str();
            let (message, help) = match slots().enumerate().find(|(_, slot)| slot.tags.contains(&child.tag)) {
                None => {
                    strays.push(index);
                    let help = match (tag, child.tag) {
                        (Tag::ComplexType, _) if setting.is_derived => {
                            "move it into the `<extension>` or `<restriction>`".to_owned()
                        }
                        _ => format!("it can hold {}", self.list(slots().flat_map(|slot| slot.tags).copied())),
                    };
                    (format!("{} cannot hold `<{name}>`", describe(tag, setting)), Some(help))
                }
                Some((position, slot)) if !slot.repeats && filled & (1 << position) != 0 => {
                    strays.extend((child.tag != Tag::Annotation).then_some(index));
                    (format!("`<{}>` can hold only one {}", tag.as_str(), self.list(slot.tags.iter().copied())), None)
                }
                Some((position, _)) => {
                    filled |= 1 << position;
                    match furthest {
                        Some((reached, before)) if reached > position && std::mem::take(&mut is_ordered) => {
                            (format!("`<{name}>` has to come before `<{}>`", before.as_str()), None)
                        }
                        Some((reached, _)) if reached >= position => continue,
                        _ => {
                            furthest = Some((position, child.tag));
                            continue;
                        }
                    }
                }
            };
            let finding = self.report(child.start_tag, "cvc-complex-type.2.4", message);
            (finding.span, finding.help) = (frame.with_range(child.start_tag), help);
        }
        strays
    }

    fn lacks_child(&mut self, node: &Node, shape: &Shape) -> bool {
        let is_filled = |slot: &Slot| node.children.iter().any(|child| slot.tags.contains(&child.tag));
        let Some(slot) = shape.slots.iter().find(|slot| slot.is_required && !is_filled(slot)) else { return false };
        if node.children.iter().all(|child| child.is_well_formed) {
            let message = format!("`<{}>` needs a child {}", node.tag.as_str(), self.list(slot.tags.iter().copied()));
            self.report(node.start_tag, "cvc-complex-type.2.4", message);
        }
        true
    }
}
