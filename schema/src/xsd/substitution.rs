//! Substitution groups (`cos-equiv-class` and `cos-equiv-derived-ok-rec`).

use std::sync::Arc;

use hedgerow_grammar::{Name, NameClass};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::view::Read;
use super::{Component, Key, Method, Reads, Space, Version, View};

#[derive(Debug)]
pub(super) struct Substitutes {
    names: NameClass,
    pub(super) reads: Reads,
}

impl Component<'_> {
    pub fn is_abstract(self) -> bool {
        self.node.flag(Key::Abstract) == Some(true)
    }
}

impl<'s> View<'s> {
    /// The names that a reference to the top-level element `head` stands for.
    ///
    /// The head's own name is among them even if it is abstract, as in the overlap rules of both
    /// versions. Abstract members count only in XSD 1.1. Names that can occur in a document come first.
    pub fn substitutes(&self, head: Name) -> NameClass {
        if !self.schema.links.members.contains_key(&head) {
            self.note(Read::Members(head));
            return NameClass::one(head);
        }
        self.note(Read::Substitutes(head));
        if let Some(known) = self.schema.substitutes.get(&head) {
            return known.names.clone();
        }
        let own = View::new(self.schema);
        let names = own.collect_substitutes(head);
        self.schema.substitutes.insert(head, Arc::new(Substitutes { names: names.clone(), reads: own.take_reads() }));
        names
    }

    fn collect_substitutes(&self, name: Name) -> NameClass {
        let Some(head) = self.definition(Space::Element, name) else { return NameClass::one(name) };
        let mut family = IndexSet::<_, FxBuildHasher>::from_iter([head]);
        let mut next = 0;
        while let Some(name) = family.get_index(next).and_then(|member| member.name()) {
            self.note(Read::Definition(Space::Element, name));
            self.note(Read::Members(name));
            family.extend(
                self.schema
                    .links
                    .members
                    .get(&name)
                    .into_iter()
                    .flatten()
                    .map(|&id| Component::definition(self.schema, id)),
            );
            next += 1;
        }
        let counts = |member: Component<'s>| {
            (self.schema.version() == Version::V1_1 || !member.is_abstract()) && !self.is_blocked(head, member)
        };
        let mut members: Vec<_> = family.into_iter().filter(|&member| member == head || counts(member)).collect();
        members.sort_by_key(|member| member.is_abstract());
        NameClass::of(members.into_iter().filter_map(Component::name))
    }

    fn is_blocked(&self, head: Component<'s>, member: Component<'s>) -> bool {
        if !self.schema.links.has_blocks {
            return false;
        }
        if head.blocks("substitution") {
            return true;
        }
        // Where a type is not known, leaving the member out can raise no false alarm.
        let Some((own, wanted)) = self.element_type(member).zip(self.element_type(head)) else { return true };
        let (mut methods, mut blockers, mut at) = (Vec::new(), vec![head], own);
        for (method, base) in self.bases(own) {
            if at == wanted {
                break;
            }
            methods.push(if method == Method::Extension { method } else { Method::Restriction });
            blockers.extend(base.definition());
            at = base;
        }
        methods.iter().any(|method| blockers.iter().any(|blocker| blocker.blocks(method.as_str())))
    }

    /// The heads that a top-level element names, as far as they are known.
    pub fn heads(&self, member: Component<'s>) -> impl Iterator<Item = Component<'s>> {
        member
            .node
            .references(Key::SubstitutionGroup)
            .iter()
            .filter_map(move |head| self.resolve(member, Space::Element, head).found())
    }
}
