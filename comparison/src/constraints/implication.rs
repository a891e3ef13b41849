//! Whether the constraints of one element follow from those of another.

use hedgerow_analysis::neutral::{self, ElementId, IdentityKind, Preset, Process, Text, TypeId, ValuesId};
use hedgerow_grammar::Name;
use hedgerow_schema::Span;
use hedgerow_schema::datatypes::Role;
use hedgerow_schema::datatypes::inclusion::Texts;
use rustc_hash::FxHashSet;

use super::{ANY, Paths, types_of};
use crate::Version;
use crate::doubt::Doubt;

fn preset_key(preset: &Option<Preset>) -> String {
    let literal = preset.as_ref().map(|preset| &preset.literal);
    literal.map_or(String::new(), |it| it.value.as_ref().map_or(it.text.to_string(), |value| format!("{value:?}")))
}

fn watches(names: &FxHashSet<String>, name: Option<Name>) -> bool {
    names.contains(ANY) || name.map_or(!names.is_empty(), |name| names.contains(name.local.as_str()))
}

impl Version<'_> {
    fn test(&self, span: Span) -> &str {
        self.constraints.tests.get(&span).map_or("", String::as_str)
    }

    fn reading(&self, values: ValuesId) -> &str {
        self.constraints.readings.get(values.index()).map_or("", String::as_str)
    }

    fn text_typing(&self, own: TypeId) -> &str {
        match self.model[own].text {
            Text::Value(values) => self.reading(values),
            Text::Mixed => "mixed",
            Text::None => "empty",
            Text::Space => "elements",
        }
    }

    fn attribute_typing(&self, attribute: &neutral::Attribute) -> (&str, String) {
        (self.reading(attribute.values), preset_key(&attribute.preset))
    }

    /// The watched global attributes that a type's wildcard reads by their declarations.
    fn wildcard_typing(&self, own: &neutral::Type, watched: &FxHashSet<String>) -> Vec<(Name, &str)> {
        let wildcard = own.attribute_wildcard.iter().filter(|it| it.process != Process::Skip && !watched.is_empty());
        let admitted =
            wildcard.flat_map(|it| self.model.global_attributes().filter(|&(name, _)| it.names.contains(name)));
        let read = admitted.filter(|&(name, _)| watches(watched, Some(name)));
        let mut typing: Vec<_> = read.map(|(name, id)| (name, self.reading(self.model[id].values))).collect();
        typing.sort_unstable();
        typing
    }

    /// All that constraints, and readers of defaults, can tell about a type.
    pub(crate) fn type_traits(&self, id: TypeId) -> String {
        let own = &self.model[id];
        let attributes = own.attributes.iter().map(|&attribute| &self.model[attribute]);
        let mut attributes: Vec<_> = attributes.map(|it| (it.name(), self.attribute_typing(it))).collect();
        attributes.sort_unstable();
        let tests: Vec<_> = own.assertions.iter().map(|assertion| self.test(assertion.span)).collect();
        let admitted = self.wildcard_typing(own, &self.constraints.watched_attributes);
        format!("{attributes:?} {admitted:?} {} {tests:?}", self.text_typing(id))
    }

    /// The same about an element, apart from its type.
    pub(crate) fn element_traits(&self, id: ElementId) -> String {
        let element = &self.model[id];
        let identities: Vec<_> = element.identities.iter().map(|identity| self.identity(identity)).collect();
        format!("{} {identities:?} {}", preset_key(&element.preset), self.alternatives(id))
    }

    fn alternatives(&self, id: ElementId) -> String {
        let element = &self.model[id];
        if element.alternatives.is_empty() {
            return String::new();
        }
        let tests: Vec<_> = element.alternatives.iter().map(|alternative| self.test(alternative.span)).collect();
        let assertions = types_of(&self.model, id).map(|own| {
            self.model[own].assertions.iter().map(|assertion| self.test(assertion.span)).collect::<Vec<_>>()
        });
        let (assertions, preset) = (Vec::from_iter(assertions), preset_key(&element.preset));
        format!("{tests:?} {assertions:?} {preset} {:?}", self.constraints.inheritable)
    }

    /// Whether it is a key, its own paths, and those of what it refers to.
    fn identity(&self, identity: &neutral::Identity) -> (bool, Option<&Paths>, Option<&Paths>) {
        let paths = |name| self.constraints.identities.get(&name);
        let target = if let IdentityKind::Keyref(target) = identity.kind { paths(target) } else { None };
        (identity.kind == IdentityKind::Key, paths(identity.name), target)
    }

    /// Why an element that is valid here may break the constraints of one in `outer`, though it fits its grammar.
    pub(crate) fn doubt(&self, mine: ElementId, outer: &Self, theirs: ElementId) -> Option<Doubt> {
        let (own, other) = (&self.model[mine], &outer.model[theirs]);
        if !other.alternatives.is_empty() && self.alternatives(mine) != outer.alternatives(theirs) {
            return Some(Doubt::Alternatives);
        }
        let has_identity = |wanted: &neutral::Identity| {
            let (needs_key, Some(wanted), wanted_target) = outer.identity(wanted) else { return false };
            own.identities.iter().map(|identity| self.identity(identity)).any(|(is_key, paths, target)| {
                let selects = |paths: &Paths| wanted.selector.iter().all(|it| paths.selector.binary_search(it).is_ok());
                (is_key || !needs_key)
                    && paths.is_some_and(|paths| paths.fields == wanted.fields && selects(paths))
                    && target == wanted_target
            })
        };
        if !other.identities.iter().all(has_identity) {
            return Some(Doubt::Identity);
        }
        let their_types: Vec<_> = types_of(&outer.model, theirs).collect();
        types_of(&self.model, mine).zip(their_types.into_iter().cycle()).find_map(|types| {
            let has_test = |wanted: &neutral::Assertion| {
                self.model[types.0].assertions.iter().any(|own| self.test(own.span) == outer.test(wanted.span))
            };
            match outer.model[types.1].assertions.iter().all(has_test) {
                true => self.typing_doubt((mine, types.0), outer, (theirs, types.1)),
                false => Some(Doubt::Assertion),
            }
        })
    }

    fn typing_doubt(&self, mine: (ElementId, TypeId), outer: &Self, theirs: (ElementId, TypeId)) -> Option<Doubt> {
        let (own, other, constraints) = (&self.model[mine.1], &outer.model[theirs.1], &outer.constraints);
        let own_attribute = |name| own.attributes.iter().map(|&id| &self.model[id]).find(|it| it.name() == name);
        let their_attributes = || other.attributes.iter().map(|&id| &outer.model[id]);
        let adds_reference = |attribute: &neutral::Attribute| {
            let refers = |texts: Texts| {
                texts.types().iter().any(|simple| matches!(simple.role(), Some(Role::IdRef | Role::Entity)))
            };
            attribute.preset.is_some()
                && own_attribute(attribute.name())
                    .is_none_or(|own| preset_key(&own.preset) != preset_key(&attribute.preset))
                && outer.model.texts(attribute.values).is_ok_and(refers)
        };
        if their_attributes().any(adds_reference) {
            return Some(Doubt::Role);
        }
        if !constraints.scope.contains(&theirs.0) {
            return None;
        }
        let (element, their_element) = (&self.model[mine.0], &outer.model[theirs.0]);
        let reads_text = !other.assertions.is_empty() || watches(&constraints.watched_elements, their_element.name());
        let text_differs = self.text_typing(mine.1) != outer.text_typing(theirs.1)
            || preset_key(&element.preset) != preset_key(&their_element.preset)
            || element.is_nillable != their_element.is_nillable;
        let is_open_to = |of: &neutral::Type, name: Option<Name>| {
            of.attribute_wildcard.as_ref().zip(name).is_some_and(|(wildcard, name)| wildcard.names.contains(name))
        };
        let is_watched = |attribute: &&neutral::Attribute| watches(&constraints.watched_attributes, attribute.name());
        let retypes = their_attributes().filter(is_watched).any(|theirs| match own_attribute(theirs.name()) {
            Some(own) => self.attribute_typing(own) != outer.attribute_typing(theirs),
            None => theirs.preset.is_some() || is_open_to(own, theirs.name()),
        });
        let mut own_attributes = own.attributes.iter().map(|&id| &self.model[id]).filter(is_watched);
        let untypes = own_attributes.any(|own| {
            their_attributes().all(|theirs| theirs.name() != own.name())
                && (own.preset.is_some() || is_open_to(other, own.name()))
        });
        let [own_globals, their_globals] = [(self, own), (outer, other)].map(|(version, of)| {
            let mut typing = version.wildcard_typing(of, &constraints.watched_attributes);
            typing.retain(|&(name, _)| is_open_to(own, Some(name)) && is_open_to(other, Some(name)));
            typing
        });
        ((reads_text && text_differs) || retypes || untypes || own_globals != their_globals).then_some(Doubt::Typing)
    }
}
