//! Makes a tree meet the rules that span a document: IDs, entities, keys, and the prefixes of a DTD.

mod ids;
mod keys;
mod prefixes;

use hedgerow_analysis::neutral::{self, AttributeId, ElementId, Kind, Language, Model, Type, ValuesId};
use hedgerow_grammar::{Name, Symbol};
use hedgerow_schema::datatypes::Dice;

use super::texts::Texts;
use super::{Attribute, Item, Node, Text};

/// How many texts are tried to find one that is new.
const TRIES: usize = 300;

/// An element among all those of a tree, in document order.
struct Entry<'t> {
    name: Name,
    declaration: Option<ElementId>,
    of: Option<&'t Type>,
    attributes: &'t mut Vec<Attribute>,
    text: Option<&'t mut Text>,
    parent: Option<usize>,
    /// The first entry that is not inside it.
    end: usize,
}

/// An attribute of an entry, or its text.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Place {
    entry: usize,
    attribute: Option<Name>,
}

struct Mending<'t> {
    model: &'t Model,
    texts: &'t Texts<'t>,
    dice: &'t mut Dice,
    entries: Vec<Entry<'t>>,
    /// The local names of elements and attributes that the tree lacks.
    wanted: Vec<Symbol>,
}

/// Changes values, and adds or removes optional attributes, as far as that helps. It changes no element and no pinned
/// text, so the result may still be invalid.
pub fn mend(model: &Model, root: &mut Node) {
    mend_with(model, &Texts::new(model), &mut Dice::new(0), root);
}

/// Gives the local names of elements and attributes that would help with what is left.
pub(super) fn mend_with(model: &Model, texts: &Texts, dice: &mut Dice, root: &mut Node) -> Vec<Symbol> {
    let mut mending = Mending { model, texts, dice, entries: Vec::new(), wanted: Vec::new() };
    mending.enter(root, None);
    mending.mend_keys();
    mending.mend_ids();
    mending.mend_keyrefs();
    if model.language == Language::Dtd {
        mending.mend_prefixes();
    }
    mending.wanted
}

impl<'t> Mending<'t> {
    fn enter(&mut self, node: &'t mut Node, parent: Option<usize>) {
        let (model, index, declaration) = (self.model, self.entries.len(), node.declaration);
        let of = node.type_id.or(declaration.map(|id| model[id].type_id)).map(|id| &model[id]);
        for Attribute { name, value } in node.attributes.iter_mut().filter(|one| one.value.values.is_none()) {
            value.values = of.and_then(|of| self.values_in(of, Some(*name), value));
        }
        let attributes = &mut node.attributes;
        self.entries.push(Entry { name: node.name, declaration, of, attributes, text: None, parent, end: index });
        for item in &mut node.children {
            match item {
                Item::Element(child) => self.enter(child, Some(index)),
                Item::Text(text) => {
                    text.values = text.values.or_else(|| match declaration.map(|id| model[id].text) {
                        Some(neutral::Text::Value(values)) => Some(values),
                        _ => self.values_in(of?, None, text),
                    });
                    self.entries[index].text = Some(text);
                }
            }
        }
        self.entries[index].end = self.entries.len();
    }

    /// The set that a type has for an attribute or for its text.
    fn values_in(&self, of: &Type, attribute: Option<Name>, text: &Text) -> Option<ValuesId> {
        let model = self.model;
        let own = attribute.and_then(|name| {
            let declared = of.attributes.iter().map(|&id| &model[id]).find(|one| one.names.contains(name));
            declared.map(|one| one.values).or_else(|| model.wildcard_values(of.attribute_wildcard.as_ref()?, name))
        });
        own.or_else(|| {
            let sets = of.content.leaves().into_iter().filter_map(|leaf| match (leaf.origin.kind, attribute) {
                (Kind::Attribute(id), Some(name)) if model[id].names.contains(name) => Some(model[id].values),
                (Kind::Value(values), None) => Some(values),
                _ => None,
            });
            sets.into_iter().find(|&values| self.texts.admit(values, text.clone()).is_some())
        })
    }

    fn places(&self) -> Vec<Place> {
        let of_entry = |(entry, own): (usize, &Entry)| {
            let names = own.attributes.iter().map(|attribute| Some(attribute.name));
            names
                .chain(own.text.is_some().then_some(None))
                .map(|attribute| Place { entry, attribute })
                .collect::<Vec<_>>()
        };
        self.entries.iter().enumerate().flat_map(of_entry).collect()
    }

    fn text(&self, place: Place) -> Option<&Text> {
        let entry = &self.entries[place.entry];
        match place.attribute {
            Some(name) => entry.attributes.iter().find(|one| one.name == name).map(|one| &one.value),
            None => entry.text.as_deref(),
        }
    }

    fn text_mut(&mut self, place: Place) -> Option<&mut Text> {
        let entry = &mut self.entries[place.entry];
        match place.attribute {
            Some(name) => entry.attributes.iter_mut().find(|one| one.name == name).map(|one| &mut one.value),
            None => entry.text.as_deref_mut(),
        }
    }

    /// `text` as it would stand at a place, if it may.
    fn fitted(&self, place: Place, text: &Text) -> Option<Text> {
        let old = self.text(place)?;
        if old.text == text.text {
            return Some(old.clone());
        }
        self.texts.admit(old.values.filter(|_| !old.is_pinned)?, Text { is_pinned: false, ..text.clone() })
    }

    fn set(&mut self, place: Place, text: Text) {
        self.text_mut(place).into_iter().for_each(|old| *old = text.clone());
    }

    /// A text for a place that passes a test. `number` suggests a readable one.
    fn fresh(
        &mut self,
        place: Place,
        stem: &str,
        number: usize,
        is_fit: impl Fn(&Self, &Text) -> bool,
    ) -> Option<Text> {
        let values = self.text(place).filter(|text| !text.is_pinned)?.values?;
        let readable =
            [format!("{stem}{number}"), number.to_string(), format!("{stem}{}", number + 1), (number + 1).to_string()];
        let mut readable = readable.into_iter();
        for _ in 0..TRIES + number.min(10 * TRIES) {
            let candidate = match readable.next() {
                Some(text) => self.texts.admit(values, Text::new(text)),
                None => self.texts.random(values, self.dice),
            };
            if let Some(text) = candidate.filter(|text| is_fit(self, text)) {
                return Some(text);
            }
        }
        None
    }

    /// The declared attributes that an entry does not have.
    fn absent(&self, entry: usize) -> impl Iterator<Item = (Name, AttributeId)> {
        let Entry { of, attributes, .. } = &self.entries[entry];
        let declared = of.iter().flat_map(|of| &of.attributes).filter_map(|&id| Some((self.model[id].name()?, id)));
        declared.filter(|(name, _)| attributes.iter().all(|one| one.name != *name))
    }

    /// Adds an attribute with its default or a plain value.
    fn add(&mut self, entry: usize, name: Name, id: AttributeId) -> Option<Place> {
        let declared = &self.model[id];
        let preset = declared
            .preset
            .as_ref()
            .and_then(|preset| self.texts.admit(declared.values, Text::new(&*preset.literal.text)));
        let value = preset.or_else(|| self.texts.plain(declared.values))?;
        self.entries[entry].attributes.push(Attribute { name, value });
        Some(Place { entry, attribute: Some(name) })
    }

    /// Removes an attribute that is optional and has no default, and says whether it was one.
    fn remove(&mut self, place: Place) -> bool {
        let (model, entry) = (self.model, &mut self.entries[place.entry]);
        let mut declared = entry.of.iter().flat_map(|of| &of.attributes).map(|&id| &model[id]);
        let is_optional = declared.any(|one| one.name() == place.attribute && !one.is_required && one.preset.is_none());
        let count = entry.attributes.len();
        entry.attributes.retain(|one| !is_optional || one.value.is_pinned || Some(one.name) != place.attribute);
        entry.attributes.len() < count
    }
}
