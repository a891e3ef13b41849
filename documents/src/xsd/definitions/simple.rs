//! Simple content, with what its datatype leaves to the validator: roles, assertions and names.

use std::sync::OnceLock;

use hedgerow_schema::datatypes::{Role, SimpleType, Variety};
use hedgerow_schema::xsd::{self, Key, Tag};
use indexmap::IndexSet;

use super::{Definitions, Type, TypeId};
use crate::xsd::xpath::Test;

pub(in crate::xsd) struct Simple {
    pub datatype: SimpleType,
    pub roles: Roles,
    /// Whether it, its item type or a member has assertions.
    pub has_assertions: bool,
    assertions: OnceLock<Vec<Test>>,
    /// The item and member types at any depth.
    parts: OnceLock<Vec<(SimpleType, TypeId)>>,
}

/// Which words of a value are IDs, references, entities or notations.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::xsd) enum Roles {
    None,
    Each(Role),
    /// It depends on the member of a union that reads the word.
    ByMember,
}

fn parts(datatype: &SimpleType) -> &[SimpleType] {
    match datatype.variety() {
        Variety::List(item) => std::slice::from_ref(item),
        Variety::Union(members) => members,
        _ => &[],
    }
}

fn has_assertions(datatype: &SimpleType) -> bool {
    datatype.assertions().next().is_some() || parts(datatype).iter().any(has_assertions)
}

impl Simple {
    pub(super) fn new(datatype: SimpleType) -> Self {
        let word = if let Variety::List(item) = datatype.variety() { item } else { &datatype };
        let roles = match word.role() {
            // The schema's check has found the notations that a type enumerates.
            Some(Role::Notation) if !word.is_bare_notation() => Roles::None,
            Some(role) => Roles::Each(role),
            None if [Role::Id, Role::IdRef, Role::Entity].into_iter().any(|role| word.contains(role)) => {
                Roles::ByMember
            }
            None => Roles::None,
        };
        let (assertions, parts) = Default::default();
        Self { roles, has_assertions: has_assertions(&datatype), datatype, assertions, parts }
    }

    /// Whether its datatype is all that a value has to meet.
    pub(in crate::xsd) fn is_inert(&self) -> bool {
        !self.has_assertions && self.roles == Roles::None
    }

    /// Whether every text is valid, so that none need be kept.
    pub(in crate::xsd) fn is_free(&self) -> bool {
        self.is_inert() && self.datatype.takes_any_text()
    }
}

impl Definitions {
    /// A type and those that its text takes facets from, the nearest first.
    pub(super) fn simple_chain<'s>(&'s self, of: xsd::Type<'s>) -> Vec<xsd::Type<'s>> {
        let (view, mut chain, mut next) = (self.view(), IndexSet::new(), Some(of));
        while let Some(at) = next.filter(|&at| chain.insert(at)) {
            let derivation = at.definition().and_then(|definition| definition.derivation());
            next = derivation.filter(|step| matches!(step.tag(), Tag::Restriction | Tag::Extension)).and_then(|step| {
                step.child(&[Tag::SimpleType]).map(xsd::Type::Defined).or_else(|| view.given_type(step, Key::Base)?)
            });
        }
        chain.into_iter().collect()
    }

    fn collect_parts(&self, datatype: &SimpleType, of: Option<xsd::Type>, found: &mut Vec<(SimpleType, TypeId)>) {
        let view = self.view();
        let origin = of.and_then(|of| self.simple_chain(of).last()?.definition()?.derivation());
        let written = match origin {
            Some(list) if list.tag() == Tag::List => vec![view.given_type(list, Key::ItemType).flatten()],
            Some(union) => view.members(union).into_iter().map(|(member, _)| member).collect(),
            None => Vec::new(),
        };
        for (part, written) in parts(datatype).iter().zip(written) {
            found.push((part.clone(), self.type_id(written)));
            self.collect_parts(part, written, found);
        }
    }

    /// The type that `part` stands for, if it is the datatype of `whole` or one of its item or member types.
    pub(in crate::xsd) fn part<'d>(&'d self, whole: &'d Type, part: &SimpleType) -> Option<&'d Type> {
        let simple = whole.simple()?;
        if simple.datatype == *part {
            return Some(whole);
        }
        let parts = simple.parts.get_or_init(|| {
            let mut found = Vec::new();
            self.collect_parts(&simple.datatype, self.written(whole.id), &mut found);
            found
        });
        parts.iter().find(|(known, _)| known == part).map(|&(_, id)| self.get(id))
    }

    /// The assertions among the facets of a type's text.
    pub(in crate::xsd) fn assertions<'d>(&'d self, of: &'d Type) -> &'d [Test] {
        let compile = || self.tests(self.written(of.id), Tag::Assertion);
        of.simple().map_or(&[], |simple| simple.assertions.get_or_init(compile))
    }
}
