//! Restriction as inclusion of languages, which is the rule of XSD 1.1 (`cos-content-act-restrict`).

use hedgerow_grammar::rewrite::{Counterexample, inclusion};
use hedgerow_grammar::{Budget, Name, NameClass, Occurs, Particle, Precedence, Spent, Term};
use hedgerow_schema::model::{Origin, Written};
use hedgerow_schema::xsd::{Component, Expanded, Key, Process, Space, Tag, Version, View, Wildcard};

use super::binding::{weaker_process, wider_declaration};

/// A state of the product of two automata takes about so many steps.
const STEPS_PER_STATE: usize = 20;

type Leaf<'m> = &'m Particle<Origin>;

/// Children that only the derived model accepts.
pub(super) fn excess<'m, 's>(
    view: &View<'s>,
    derived: &'m Expanded<'s>,
    base: &'m Expanded<'s>,
    is_decided: bool,
) -> Result<Option<Counterexample<'m, Origin, Origin>>, Spent> {
    let precedence = if view.schema.version() == Version::V1_1 { Precedence::ElementsFirst } else { Precedence::Equal };
    // Where the verdict is known already, a witness is worth less effort.
    let steps = view.schema.limits().automaton_size.saturating_mul(if is_decided { 1 } else { STEPS_PER_STATE });
    let allows = |mine, theirs| wider_leaf(view, (derived, mine), (base, theirs)).is_none();
    inclusion(&derived.model.particle, &base.model.particle, precedence, allows, &mut Budget::new(steps))
}

/// Whether the derived model has a sequence that is longer, or shorter, than any of the base's.
pub(super) fn exceeds_in_length(derived: &Particle<Origin>, base: &Particle<Origin>) -> bool {
    fn is_live(particle: &Particle<Origin>) -> bool {
        match &particle.term {
            Term::Leaf(names) => !names.is_empty(),
            Term::Choice(parts) if parts.is_empty() => false,
            _ => particle.parts().iter().all(is_live),
        }
    }
    is_live(derived) && !derived.total_range().is_within(base.total_range())
}

/// How the first leaf asks less than the second of a child that both can take.
pub(super) fn wider_leaf<'s>(
    view: &View<'s>,
    mine: (&Expanded<'s>, Leaf),
    theirs: (&Expanded<'s>, Leaf),
) -> Option<String> {
    let [own, other] = [mine, theirs].map(|(expanded, leaf)| match leaf.origin.written {
        Written::Wildcard { .. } => expanded.source(leaf).map(Component::wildcard),
        _ => None,
    });
    let general = |name| view.leaf_declaration(theirs.0, theirs.1, name);
    let shared = |from: Leaf, within: Leaf| {
        from.names().listed().filter(|&name| within.names().contains(name)).collect::<Vec<_>>()
    };
    match (own, other) {
        (Some(own), Some(other)) => weaker_process(&own, &other),
        (None, Some(_)) => None,
        (None, None) => shared(mine.1, theirs.1)
            .into_iter()
            .find_map(|name| wider_declaration(view, view.leaf_declaration(mine.0, mine.1, name)?, general(name)?)),
        (Some(own), None) => shared(theirs.1, mine.1).into_iter().find_map(|name| {
            match view.definition(Space::Element, name).filter(|_| own.process != Process::Skip) {
                Some(top_level) => wider_declaration(view, top_level, general(name)?),
                None => Some("it admits the element without its declaration".to_owned()),
            }
        }),
    }
}

/// Adds a type's open content to its model, and takes out of each wildcard what its keywords exclude.
pub(super) fn complete<'s>(view: &View<'s>, definition: Component<'s>, expanded: &mut Expanded<'s>) {
    let leaves = expanded.model.particle.leaves();
    let siblings: Vec<_> = leaves.iter().flat_map(|leaf| leaf.names().listed()).collect();
    expanded.edit_leaves(|names, written, source| {
        if matches!(written, Written::Wildcard { .. }) {
            *names = admitted(view, &source.wildcard(), &siblings);
        }
    });
    let open = if definition.tag() == Tag::ComplexType { view.open_content(definition) } else { Vec::new() };
    let wildcards = open.iter().filter_map(|open| open.child(&[Tag::Any])).map(Component::wildcard);
    let Some(wildcard @ Wildcard { at: Some(any), .. }) = wildcards.reduce(|own, inherited| own.union(&inherited))
    else {
        return;
    };
    let written = Written::Wildcard { index: expanded.particles.len() as u32 };
    expanded.particles.push(any);
    let term = Term::Leaf(admitted(view, &wildcard, &siblings));
    let rest = Particle { term, occurs: Occurs::STAR, origin: Origin { span: any.span(), via: None, written } };
    let join = if open[0].node.text(Key::Mode) == Some("suffix") { Term::Sequence } else { Term::Interleave };
    let closed = expanded.model.particle.clone();
    let origin = Origin { written: Written::Group, ..closed.origin };
    expanded.model.particle = Particle { term: join(vec![closed, rest]), occurs: Occurs::ONCE, origin };
}

fn admitted(view: &View, wildcard: &Wildcard, siblings: &[Name]) -> NameClass {
    let mut excluded = if wildcard.excludes_defined { view.names(Space::Element) } else { Vec::new() };
    excluded.sort_unstable();
    excluded.extend(siblings.iter().filter(|_| wildcard.excludes_siblings));
    wildcard.names.difference(&NameClass::of(excluded))
}
