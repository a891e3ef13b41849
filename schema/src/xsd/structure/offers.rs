//! What the schema for schemas lets an author write next.

use super::shape::{Setting, shape};
use crate::xsd::{Key, Tag, Version};

/// The children that a `tag` element in a `parent` can have after those `before`.
pub fn next_children(tag: Tag, parent: Tag, before: &[Tag], version: Version) -> Vec<Tag> {
    let mut offered = Vec::from_iter(tag.holds_definitions().then_some(Tag::Annotation));
    let before =
        before.iter().filter(|&&child| child != Tag::Unknown && !(child == Tag::Annotation && tag.holds_definitions()));
    for is_derived in [false, true] {
        let slots: Vec<_> = shape(tag, Setting { parent, has_ref: false, is_derived }).all_slots(tag).collect();
        let positions = before.clone().map(|child| slots.iter().position(|slot| slot.tags.contains(child)));
        let Some(reached) = positions.collect::<Option<Vec<_>>>().map(|positions| positions.into_iter().max()) else {
            continue;
        };
        for (position, slot) in slots.iter().enumerate().skip(reached.unwrap_or(0)) {
            let is_filled = reached == Some(position);
            for &child in slot.tags.iter().filter(|_| slot.repeats || !is_filled) {
                let is_new = child.needs_1_1() || (tag == Tag::All && matches!(child, Tag::Any | Tag::Group));
                if !offered.contains(&child) && (version == Version::V1_1 || !is_new) {
                    offered.push(child);
                }
            }
            if slot.is_required && !is_filled {
                break;
            }
        }
    }
    offered
}

/// The attributes that a `tag` element in a `parent` can have, with `ref` or without.
pub fn allowed_attributes(tag: Tag, parent: Tag, version: Version) -> Vec<Key> {
    let keys = [false, true].map(|has_ref| shape(tag, Setting { parent, has_ref, is_derived: false }).keys(tag));
    let keys: indexmap::IndexSet<_> = keys.into_iter().flatten().collect();
    keys.into_iter().filter(|key| version == Version::V1_1 || !key.needs_1_1(tag)).collect()
}
