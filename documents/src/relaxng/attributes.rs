//! The attributes of a start tag, and the IDs among them.

use hedgerow_grammar::tree::{Leaf, Leaves, Pattern, State};
use hedgerow_grammar::{Name, Spent};
use hedgerow_schema::nearest;

use super::run::{Halt, Run};
use super::texts::Matched;
use crate::reader::{Attribute, Context, StartTag};
use crate::validation::{Sink, wording};

/// The name of the rule for IDs in section 4 of "RELAX NG DTD Compatibility".
pub(super) const SOUNDNESS: &str = "id-soundness";

/// Finding out whether one attribute is required reads all of them.
const MOST_MISSING: usize = 64;
/// So does the message for one that is not expected.
const MOST_UNEXPECTED: usize = 16;

impl Run<'_> {
    /// Gives the state before the first child.
    pub(super) fn read_attributes(&mut self, start: State, tag: &StartTag, sink: &mut Sink) -> Result<State, Halt> {
        let (mut state, mut strays) = (start, Vec::new());
        for attribute in tag.attributes() {
            let (allowed, matched) = self.match_attribute(state, &attribute, tag.context)?;
            if allowed == Leaves::NONE {
                if strays.len() < MOST_UNEXPECTED {
                    self.report_unexpected(start, state, tag, &attribute, sink);
                    strays.push(attribute.name.local);
                }
                continue;
            }
            if matched == Leaves::NONE {
                self.report_invalid(state, allowed, tag, &attribute, sink)?;
            } else {
                self.note_ids(matched, &attribute, sink);
                self.type_attribute(state, matched, &attribute, tag.context, sink)?;
            }
            state = self.memory.automaton.after(state, if matched == Leaves::NONE { allowed } else { matched })?;
        }
        let closed = self.memory.automaton.close(state)?;
        if !self.memory.automaton.is_dead(closed) {
            return Ok(closed);
        }
        self.report_missing(state, tag, &strays, sink)?;
        Ok(self.memory.automaton.close_leniently(state)?)
    }

    /// The leaves that admit the attribute's name in `state`, and those of them that admit its value.
    pub(super) fn match_attribute(
        &mut self,
        state: State,
        attribute: &Attribute,
        context: &Context,
    ) -> Result<(Leaves, Leaves), Halt> {
        let named = self.memory.automaton.attributes_named(attribute.name.name);
        let allowed = self.memory.automaton.allowed(state, named)?;
        let (count, mut matched) = (self.memory.automaton.members(allowed).len(), Matched::new());
        for index in 0..count {
            let leaf = self.memory.automaton.members(allowed)[index];
            matched.extend(self.accepts(self.value_of(leaf), attribute.value, context)?.then_some(leaf));
        }
        Ok((allowed, if matched.len() == count { allowed } else { self.memory.automaton.set(&mut matched) }))
    }

    pub(super) fn value_of(&self, attribute: Pattern) -> Pattern {
        match self.program.automaton.leaf(attribute) {
            Leaf::Attribute(_, value) => value,
            _ => Pattern::NOT_ALLOWED,
        }
    }

    /// The names that some attribute leaves list, each once.
    pub(super) fn names_of(&self, attributes: &[Pattern]) -> Vec<Name> {
        let classes = attributes.iter().filter_map(|&leaf| match self.program.automaton.leaf(leaf) {
            Leaf::Attribute(names, _) => Some(names),
            _ => None,
        });
        Vec::from_iter(classes.flat_map(|names| names.listed()).collect::<indexmap::IndexSet<_>>())
    }

    /// The names that no rule of `state` can do without.
    pub(super) fn required(&mut self, state: State) -> Result<Vec<Name>, Spent> {
        let mut required = Vec::new();
        for name in self.names_of(&self.memory.automaton.needed_attributes(state)).into_iter().take(MOST_MISSING) {
            required.extend(self.memory.automaton.requires(state, name)?.then_some(name));
        }
        Ok(required)
    }

    fn report_unexpected(
        &mut self,
        start: State,
        state: State,
        tag: &StartTag,
        attribute: &Attribute,
        sink: &mut Sink,
    ) {
        let [ever, now] = [start, state].map(|state| self.memory.automaton.attributes(state));
        let is_open =
            |&leaf: &_| matches!(self.program.automaton.leaf(leaf), Leaf::Attribute(names, _) if names.is_wildcard());
        let wildcard = now.iter().copied().find(is_open);
        let [ever, now] = [ever, now].map(|leaves| self.names_of(&leaves));
        let present = ever.iter().filter(|&&name| name != attribute.name.name && tag.attribute(name).is_some());
        let allowed: Vec<_> = now.iter().chain(present).copied().collect();
        let mut finding = wording::unexpected_attribute(tag, attribute, &allowed, None);
        if ever.contains(&attribute.name.name) {
            finding.help = None;
            finding = finding.with_note("the element can have it, but not together with the attributes before it");
        } else if let Some(id) = wildcard.and_then(|leaf| self.place_in(state, leaf)) {
            finding.headline.push_str(if now.is_empty() {
                " but those of a wildcard"
            } else {
                ", or one of a wildcard"
            });
            finding = finding.with_related(self.program.schema[id].head(), "this wildcard does not admit it");
        }
        self.fault(finding, state, sink);
    }

    fn report_invalid(
        &mut self,
        state: State,
        allowed: Leaves,
        tag: &StartTag,
        attribute: &Attribute,
        sink: &mut Sink,
    ) -> Result<(), Halt> {
        let leaves = self.memory.automaton.members(allowed).clone();
        let texts = self.texts_of(&leaves);
        let (why, _) = self.why_not(texts, attribute.value, tag.context)?;
        let declared = self.place_in(state, leaves[0]).map(|id| self.program.schema[id].head());
        self.fault(wording::invalid_attribute(tag, attribute, why, declared), state, sink);
        // References to an ID that is spelt wrongly have the same cause.
        if self.id_type(allowed) == Some("ID") {
            self.note_ids(allowed, attribute, sink);
        }
        Ok(())
    }

    /// What the value of any of these attribute leaves can be.
    pub(super) fn texts_of(&mut self, attributes: &[Pattern]) -> Leaves {
        let mut texts = indexmap::IndexSet::<Pattern>::new();
        for &leaf in attributes {
            let (value, automaton) = (self.value_of(leaf), &mut self.memory.automaton);
            let state = automaton.alone(value);
            let own = automaton.texts(state);
            texts.extend(automaton.members(own).iter());
        }
        self.memory.automaton.set(&mut Vec::from_iter(texts))
    }

    /// `strays` are the local names of the attributes that were not expected, and may be misspelt.
    fn report_missing(&mut self, state: State, tag: &StartTag, strays: &[&str], sink: &mut Sink) -> Result<(), Spent> {
        self.typing.spoil();
        let (required, needed) = (self.required(state)?, self.memory.automaton.needed_attributes(state));
        let alternatives = self.names_of(&needed);
        let lacks = if required.is_empty() { vec![&alternatives[..]] } else { required.chunks(1).collect() };
        for names in lacks {
            let locals = || names.iter().map(|name| name.local.as_str());
            if strays.iter().any(|&stray| locals().any(|local| local == stray) || nearest(stray, locals()).is_some()) {
                continue;
            }
            let place = needed.iter().find(|&&leaf| self.names_of(&[leaf]) == names).copied();
            let declared = place.and_then(|leaf| self.place_in(state, leaf)).map(|id| self.program.schema[id].head());
            let mut finding = wording::missing_attribute(tag, names, declared);
            if names.is_empty() {
                finding.headline = format!("`<{}>` lacks an attribute that a wildcard requires", tag.name.written);
            }
            self.fault(finding, state, sink);
        }
        Ok(())
    }

    /// In a compatible schema, the patterns that can match one attribute agree on this.
    fn id_type(&self, leaves: Leaves) -> Option<&'static str> {
        self.memory.automaton.members(leaves).iter().find_map(|leaf| self.program.id_types.get(leaf).copied())
    }

    fn note_ids(&mut self, leaves: Leaves, attribute: &Attribute, sink: &mut Sink) {
        match self.id_type(leaves) {
            Some("ID") => self.ids.define(attribute.value.trim_ascii(), attribute.value_range, SOUNDNESS, sink),
            Some(_) => {
                attribute.value.split_ascii_whitespace().for_each(|id| self.ids.refer(id, attribute.value_range))
            }
            None => {}
        }
    }

    /// Takes what looks like an ID on an element that is not judged for one, so that references to it do not dangle.
    pub(super) fn guess_ids(&mut self, tag: &StartTag, sink: &mut Sink) {
        for attribute in tag.attributes() {
            let named = self.memory.automaton.attributes_named(attribute.name.name);
            if self.id_type(named) == Some("ID") {
                self.note_ids(named, &attribute, sink);
            }
        }
    }
}
