//! IDs, references to them, and entities.

use hedgerow_analysis::neutral::{self, Values, ValuesId};
use hedgerow_grammar::Name;
use hedgerow_schema::XML_NAMESPACE;
use hedgerow_schema::datatypes::Role;
use indexmap::IndexMap;

use super::{Mending, Place};
use crate::sample::Text;

/// How many IDs are tried for one reference.
const MOST_TRIED: usize = 64;
const MOST_WANTED: usize = 8;

/// Each ID with its place, and whether something refers to it.
type Ids = IndexMap<String, (Place, bool)>;

fn tokens(text: &Text) -> impl Iterator<Item = &str> {
    text.text.split_ascii_whitespace()
}

/// As many tokens as `old` has, all the same.
fn filled(old: &Text, token: &str) -> Text {
    Text::new(vec![token; tokens(old).count()].join(" "))
}

impl Mending<'_> {
    pub(super) fn mend_ids(&mut self) {
        self.write_out_defaults();
        let xml_id = Some(Name::new(XML_NAMESPACE, "id"));
        let role =
            |place: Place| if place.attribute == xml_id { Some(Role::Id) } else { self.texts.role(self.text(place)?) };
        let mut places: Vec<_> = self.places().into_iter().filter_map(|place| Some((place, role(place)?))).collect();
        places.sort_by_key(|&(place, role)| (role != Role::Id, self.text(place).is_some_and(|text| !text.is_pinned)));
        let mut ids = Ids::default();
        for (place, role) in places {
            match role {
                Role::Id => self.make_unique(place, &mut ids),
                Role::IdRef => self.give_target(place, &mut ids),
                Role::Entity => self.name_entity(place),
                Role::Notation => {}
            }
        }
    }

    fn has_role(&self, values: ValuesId, role: Role) -> bool {
        matches!(&self.model[values], Values::Simple(simple) | Values::One(simple, _) if simple.contains(role))
    }

    /// A default that is a reference or an ID counts like one that is written.
    fn write_out_defaults(&mut self) {
        for entry in 0..self.entries.len() {
            let counts = |own: &neutral::Attribute| {
                own.preset.is_some()
                    && [Role::Id, Role::IdRef, Role::Entity].iter().any(|&role| self.has_role(own.values, role))
            };
            for (name, id) in self.absent(entry).filter(|&(_, id)| counts(&self.model[id])).collect::<Vec<_>>() {
                self.add(entry, name, id);
            }
        }
    }

    fn make_unique(&mut self, place: Place, ids: &mut Ids) {
        let is_new = |_: &Self, text: &Text| {
            tokens(text).enumerate().all(|(index, token)| {
                !ids.contains_key(token) && tokens(text).take(index).all(|earlier| earlier != token)
            })
        };
        if !self.text(place).is_some_and(|text| is_new(self, text)) {
            match self.fresh(place, "id", ids.len() + 1, is_new) {
                Some(text) => self.set(place, text),
                None => _ = self.remove(place),
            }
        }
        ids.extend(self.text(place).into_iter().flat_map(tokens).map(|token| (token.to_owned(), (place, false))));
    }

    fn give_target(&mut self, place: Place, ids: &mut Ids) {
        let Some(old) = self.text(place).cloned() else { return };
        if !tokens(&old).all(|token| ids.contains_key(token)) {
            let start = self.dice.index(ids.len());
            let mut known = ids.keys().skip(start).chain(ids.keys().take(start)).take(MOST_TRIED);
            match known.find_map(|id| self.fitted(place, &filled(&old, id))) {
                Some(text) => self.set(place, text),
                None if tokens(&old).all(|token| self.define(token, ids)) || self.remove(place) => {}
                None => self.want_ids(),
            }
        }
        for token in self.text(place).into_iter().flat_map(tokens) {
            ids.get_mut(token).into_iter().for_each(|(_, is_used)| *is_used = true);
        }
    }

    /// Gives some element this ID, and says whether it could.
    fn define(&mut self, id: &str, ids: &mut Ids) -> bool {
        if let Some((_, is_used)) = ids.get_mut(id) {
            *is_used = true;
            return true;
        }
        let text = Text::new(id);
        let mut unused = ids.iter().filter(|(_, (_, is_used))| !is_used).take(MOST_TRIED);
        let renamed = unused.find(|(_, (place, _))| self.fitted(*place, &text).is_some()).map(|(old, _)| old.clone());
        let place = renamed.and_then(|old| ids.swap_remove(&old)).map(|(place, _)| place).or_else(|| {
            let fits = |values| self.has_role(values, Role::Id) && self.texts.admit(values, text.clone()).is_some();
            let free = |entry| Some((entry, self.absent(entry).find(|&(_, id)| fits(self.model[id].values))?));
            let (entry, (name, attribute)) = (0..self.entries.len()).find_map(free)?;
            self.add(entry, name, attribute)
        });
        let Some((place, text)) = place.and_then(|place| Some((place, self.fitted(place, &text)?))) else {
            return false;
        };
        self.set(place, text);
        ids.insert(id.to_owned(), (place, true));
        true
    }

    fn want_ids(&mut self) {
        let model = self.model;
        let has_id = |&id: &neutral::ElementId| {
            let own = if let neutral::Text::Value(values) = model[id].text { Some(values) } else { None };
            let mut sets = model.type_of(id).attributes.iter().map(|&attribute| model[attribute].values).chain(own);
            sets.any(|values| self.has_role(values, Role::Id))
        };
        if self.wanted.is_empty() {
            let names = model.elements().filter(has_id).filter_map(|id| model[id].name()).map(|name| name.local);
            self.wanted = names.take(MOST_WANTED).collect();
        }
    }

    fn name_entity(&mut self, place: Place) {
        let Some(old) = self.text(place).cloned() else { return };
        let declared = &self.model.unparsed_entities;
        if tokens(&old).all(|token| declared.iter().any(|entity| entity.as_str() == token)) {
            return;
        }
        match declared.iter().find_map(|entity| self.fitted(place, &filled(&old, entity.as_str()))) {
            Some(text) => self.set(place, text),
            None if self.remove(place) => {}
            None => self.set(place, Text { declares_entities: true, ..old }),
        }
    }
}
