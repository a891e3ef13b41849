//! The differences in the attributes of two types.

use hedgerow_grammar::change::Kind;
use hedgerow_grammar::rewrite::inclusion;
use hedgerow_grammar::{Budget, Name, NameClass, Occurs, Particle, Precedence, Spent, Term};
use hedgerow_schema::Span;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::children::{amount, processing_change};
use super::difference::{Comparison, Side, preset_change};
use crate::neutral::{self, Attribute, Content, Model, Process, ValuesId};
use crate::phrases;

/// All that a type says about the attribute of one name.
struct Use<'m> {
    first: &'m Attribute,
    is_required: bool,
    values: Vec<ValuesId>,
}

/// The attributes that stand in a type's content model.
fn dependent<'m>(side: Side<'m>) -> impl Iterator<Item = &'m Attribute> {
    side.own.content.leaves().into_iter().filter_map(move |leaf| match leaf.origin.kind {
        neutral::Kind::Attribute(attribute) => Some(&side.model[attribute]),
        _ => None,
    })
}

fn is_in_every_match(model: &Model, content: &Content, name: Name) -> bool {
    let mut parts = content.parts().iter().map(|part| is_in_every_match(model, part, name));
    content.occurs.min > 0
        && match (&content.term, content.origin.kind) {
            (Term::Leaf(_), neutral::Kind::Attribute(attribute)) => model[attribute].name() == Some(name),
            (Term::Choice(_), _) => parts.all(|has_it| has_it),
            _ => parts.any(|has_it| has_it),
        }
}

fn uses(side: Side<'_>) -> IndexMap<Name, Use<'_>, FxBuildHasher> {
    let mut uses = IndexMap::<_, Use, _>::default();
    let independent = side.own.attributes.iter().map(|&id| (&side.model[id], true));
    for (first, is_independent) in independent.chain(dependent(side).map(|attribute| (attribute, false))) {
        for name in first.names.listed() {
            let is_required = || match is_independent {
                true => first.is_required,
                false => is_in_every_match(side.model, &side.own.content, name),
            };
            let known =
                uses.entry(name).or_insert_with(|| Use { first, is_required: is_required(), values: Vec::new() });
            known.values.push(first.values);
        }
    }
    uses
}

fn wildcards(side: Side<'_>) -> Vec<(&NameClass, Span)> {
    let own = side.own.attribute_wildcard.iter().map(|wildcard| (&wildcard.names, wildcard.span));
    let open = dependent(side).filter(|attribute| attribute.names.is_wildcard());
    own.chain(open.map(|attribute| (&attribute.names, attribute.span))).collect()
}

/// Whether each name of one class is in one of some others.
pub(super) fn is_within(inner: &NameClass, outer: &[&NameClass], budget: &mut Budget) -> Result<bool, Spent> {
    let once = |term| Particle { term, occurs: Occurs::ONCE, origin: () };
    let leaf = |names: &NameClass| once(Term::Leaf(names.clone()));
    let either = once(Term::Choice(outer.iter().copied().map(leaf).collect()));
    Ok(outer.contains(&inner) || inclusion(&leaf(inner), &either, Precedence::Equal, |_, _| true, budget)?.is_none())
}

impl Comparison<'_> {
    pub(super) fn compare_attributes(&mut self, budget: &mut Budget) -> Result<(), Spent> {
        let (old, new) = (uses(self.old), uses(self.new));
        for (&name, before) in &old {
            let known = self.found.len();
            let subject = format!("attribute `{}`", phrases::attribute_name(name));
            match new.get(&name) {
                Some(after) => self.compare_uses(&subject, before, after),
                None => {
                    self.note(Kind::AttrDeletion, [before.first.span, self.new.span], format!("{subject} is removed"));
                }
            }
            self.found[known..].iter_mut().for_each(|difference| difference.attribute = Some(name));
        }
        for (&name, after) in new.iter().filter(|(name, _)| !old.contains_key(*name)) {
            let need = if after.is_required { "required" } else { "optional" };
            let message = format!("{need} attribute `{}` is added", phrases::attribute_name(name));
            self.note(Kind::AttrExtension, [self.old.span, after.first.span], message).attribute = Some(name);
        }
        self.compare_attribute_wildcards(&NameClass::of(old.keys().chain(new.keys()).copied()), budget)
    }

    fn compare_uses(&mut self, subject: &str, before: &Use, after: &Use) {
        let places = [before.first.span, after.first.span];
        match (before.is_required, after.is_required) {
            (false, true) => _ = self.note(Kind::AttrRequired, places, format!("{subject} is now required")),
            (true, false) => _ = self.note(Kind::AttrOptional, places, format!("{subject} is now optional")),
            _ => {}
        }
        self.compare_values(subject, [&before.values, &after.values], places);
        if let Some(change) = preset_change(&before.first.preset, &after.first.preset)
            && !before.is_required
            && !after.is_required
        {
            self.note(Kind::DefaultChange, places, format!("{subject} {change}"));
        }
    }

    /// The `declared` names have been compared already.
    fn compare_attribute_wildcards(&mut self, declared: &NameClass, budget: &mut Budget) -> Result<(), Spent> {
        let (old, new) = (wildcards(self.old), wildcards(self.new));
        let mut are_within = |inner: &[(&NameClass, Span)], outer: &[(&NameClass, Span)]| {
            let outer: Vec<_> = outer.iter().map(|&(names, _)| names).chain([declared]).collect();
            inner.iter().try_fold(true, |all, (names, _)| Ok(all && is_within(names, &outer, budget)?))
        };
        let (narrows, widens) = (are_within(&new, &old)?, are_within(&old, &new)?);
        let places = [(&old, self.old), (&new, self.new)].map(|(own, side)| own.first().map_or(side.span, |it| it.1));
        let kinds = [Kind::AttrDeletion, Kind::AttrExtension, Kind::ContentChange];
        for kind in [(!widens).then_some(kinds[0]), (!narrows).then_some(kinds[1])].into_iter().flatten() {
            self.note(kind, places, format!("it admits {} attributes by wildcard", amount(kind, kinds)));
        }
        let [was, is] = [self.old, self.new]
            .map(|side| side.own.attribute_wildcard.as_ref().map_or(Process::Skip, |wildcard| wildcard.process));
        if let Some((kind, change)) = processing_change(was, is, [Kind::ValueRestriction, Kind::ValueExtension])
            && !old.is_empty()
            && !new.is_empty()
        {
            self.note(kind, places, format!("its attribute wildcard {change}"));
        }
        Ok(())
    }
}
