//! What the attribute declarations of a doctype do to a start tag.

use hedgerow_schema::dtd::{AttributeKind, Dtd};
use rustc_hash::FxHashMap;

/// Those of the elements that the document has had so far.
#[derive(Default)]
pub(super) struct AttributeLists {
    lists: Vec<AttributeList>,
    by_element: FxHashMap<Box<str>, usize>,
}

#[derive(Default)]
pub(super) struct AttributeList {
    pub(super) effects: FxHashMap<Box<str>, Effect>,
    /// Names and values.
    pub(super) defaults: Vec<(String, String)>,
}

pub(super) struct Effect {
    pub(super) collapses: bool,
    /// Its index among the defaults.
    pub(super) default: Option<usize>,
}

impl AttributeLists {
    /// `None` if the declarations do nothing.
    pub(super) fn of(&mut self, element: &str, dtd: &Dtd) -> Option<&AttributeList> {
        let index = match self.by_element.get(element) {
            Some(&index) => index,
            None => {
                let mut declared = dtd.attributes(element).peekable();
                declared.peek()?;
                let mut list = AttributeList::default();
                for attribute in declared.filter(|one| one.kind != AttributeKind::Text || one.default.is_some()) {
                    let default = attribute.default.is_some().then_some(list.defaults.len());
                    let collapses = attribute.kind != AttributeKind::Text;
                    list.effects.insert(attribute.name.into(), Effect { collapses, default });
                    list.defaults.extend(attribute.default.map(|value| (attribute.name.to_owned(), value)));
                }
                self.lists.push(list);
                *self.by_element.entry(element.into()).or_insert(self.lists.len() - 1)
            }
        };
        Some(&self.lists[index]).filter(|list| !list.effects.is_empty())
    }
}
