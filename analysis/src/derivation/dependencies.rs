//! In RELAX NG, attributes, text and children can depend on each other. That can change though each of them, taken
//! alone, does not.

use hedgerow_grammar::change::{Kind, edits};
use hedgerow_grammar::{Budget, Name, NameClass, Occurs, Particle, Spent, Symbol, Term};
use hedgerow_schema::Span;

use super::children::{message, project, usable_names};
use super::difference::{Comparison, Side};
use crate::neutral::{self, Content, Model};

/// Attributes and text as if they were children, under names that no child can have.
fn disguised(model: &Model, leaf: &Content) -> Option<NameClass> {
    let marked = |name: Name| Name { local: Symbol::new(&format!("@{}", name.local)), ..name };
    Some(match leaf.origin.kind {
        neutral::Kind::Attribute(attribute) => {
            let names = &model[attribute].names;
            NameClass::of(names.listed().chain(names.is_wildcard().then(|| Name::unqualified("*"))).map(marked))
        }
        neutral::Kind::Text => NameClass::one(Name::unqualified("#text")),
        neutral::Kind::Value(_) => NameClass::one(Name::unqualified("#value")),
        _ => return None,
    })
}

/// Attributes have no order, so each group of disguised ones is given the same: before the rest, and by name.
fn attributes_first(model: Particle<Span>) -> Particle<Span> {
    let (parts, group): (_, fn(_) -> _) = match model.term {
        Term::Leaf(_) => return model,
        Term::Choice(parts) => {
            return Particle { term: Term::Choice(parts.into_iter().map(attributes_first).collect()), ..model };
        }
        Term::Sequence(parts) => (parts, Term::Sequence),
        Term::Interleave(parts) => (parts, Term::Interleave),
    };
    let names =
        |part: &Particle<Span>| Vec::from_iter(part.leaves().into_iter().flat_map(|leaf| leaf.names().listed()));
    let is_of_attributes = |part: &Particle<Span>| {
        part.leaves()
            .iter()
            .all(|leaf| leaf.names().listed().next().is_some_and(|name| name.local.as_str().starts_with('@')))
    };
    let (attributes, rest): (Vec<_>, _) = parts.into_iter().map(attributes_first).partition(is_of_attributes);
    let mut parts: Vec<_> = attributes
        .into_iter()
        .flat_map(|part| match part.term {
            Term::Sequence(inner) if part.occurs == Occurs::ONCE => inner,
            _ => vec![part],
        })
        .collect();
    parts.sort_by_cached_key(|part| names(part).into_iter().min());
    parts.push(Particle { term: group(rest), occurs: Occurs::ONCE, origin: model.origin });
    Particle { term: Term::Sequence(parts), ..model }
}

impl Comparison<'_> {
    /// It has to follow the other comparisons, and adds only what they do not account for.
    pub(super) fn compare_dependencies(&mut self, budget: &mut Budget) -> Result<(), Spent> {
        if self.old.own.is_separable() && self.new.own.is_separable() {
            return Ok(());
        }
        let has_kind = |kinds: &[Kind]| self.found.iter().any(|difference| kinds.contains(&difference.kind));
        if has_kind(&[Kind::AttrExtension, Kind::AttrDeletion, Kind::AttrRequired, Kind::AttrOptional])
            || has_kind(&[Kind::TextRestriction, Kind::TextExtension])
        {
            return Ok(());
        }
        let keeps_children = self.found.is_empty();
        let [old, new] = [self.old, self.new].map(|Side { model, own, .. }| {
            attributes_first(project(&own.content, &|leaf| match leaf.origin.kind {
                neutral::Kind::Child(child) => keeps_children.then(|| usable_names(model, leaf, child)),
                _ => disguised(model, leaf),
            }))
        });
        if let Some(edit) = edits(&old, &new, budget)?.first() {
            let message = format!("its attributes, text and children combine otherwise: {}", message(edit));
            self.note(Kind::ContentChange, [edit.old.origin, edit.new.origin], message);
        }
        Ok(())
    }
}
