//! Definitions that rest on themselves. See `docs/rules/circular.md`.

use hedgerow_schema::xsd::{Component, Key, Space, Tag, Version, View};
use hedgerow_schema::{Code, Finding, Span};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// A longer chain of definitions is too deep to expand, and is reported as a limit for that.
const MOST_SEARCHED: usize = 5_000;

/// Reports a shortest cycle through `definition`, if it is that cycle's first member.
pub(super) fn check<'s>(view: &View<'s>, definition: Component<'s>, findings: &mut Vec<Finding>) {
    let Some(space) = definition.tag().space() else { return };
    // XSD 1.1 lets attribute groups include each other.
    if space == Space::AttributeGroup && view.schema.version() == Version::V1_1 {
        return;
    }
    let Some(cycle) = shortest_cycle(view, definition, space) else { return };
    let order = |member: Component| (member.instance_index(), view.schema.locate(member.span()).range.start());
    if cycle.iter().any(|&(member, _)| order(member) < order(definition)) {
        return;
    }
    let (relation, constraint, help) = match (space, definition.tag()) {
        (Space::Group, _) => (
            "contains",
            "mg-props-correct",
            "a model can only recur through an element; put one of the references inside an element's type",
        ),
        (Space::AttributeGroup, _) => ("contains", "src-attribute_group", "remove one of the references"),
        (Space::Element, _) => (
            "substitutes for",
            "e-props-correct",
            "remove `substitutionGroup` from the element that is meant to be the head",
        ),
        (_, Tag::SimpleType) => {
            ("is derived from", "st-props-correct", "derive one of them from a type outside the cycle")
        }
        _ => ("is derived from", "ct-props-correct", "derive one of them from a type outside the cycle"),
    };
    let names: Vec<_> =
        cycle.iter().filter_map(|(member, _)| member.node.name()).map(|name| format!("`{name}`")).collect();
    let Some(own) = names.first() else { return };
    let through =
        if names.len() > 1 { format!(", through {}", crate::phrases::list(&names[1..], 5)) } else { String::new() };
    let finding =
        Finding::error(Code::Circular, cycle[0].1, format!("{} {own} {relation} itself{through}", space.noun()));
    let steps = cycle.iter().enumerate().skip(1).take(10);
    let finding = steps.fold(finding, |finding, (index, &(_, span))| {
        finding.with_related(span, format!("{} {relation} {}", names[index], names[(index + 1) % names.len()]))
    });
    findings.push(finding.with_constraint(constraint).with_help(help));
}

/// Each member from `start` on, with its reference to the next.
fn shortest_cycle<'s>(view: &View<'s>, start: Component<'s>, space: Space) -> Option<Vec<(Component<'s>, Span)>> {
    // Each definition that was reached, with the index of the one before it and the reference between.
    let mut reached = IndexMap::<Component, (usize, Span), FxBuildHasher>::default();
    let (mut from, mut next) = (start, 0);
    while !reached.contains_key(&start) {
        visit_foundations(view, from, space, &mut |target, span| {
            reached.entry(target).or_insert((next, span));
        });
        from = *reached.get_index(next).filter(|_| next < MOST_SEARCHED)?.0;
        next += 1;
    }
    let (mut cycle, mut link) = (Vec::new(), reached[&start]);
    while let Some((&member, &before)) = link.0.checked_sub(1).and_then(|index| reached.get_index(index)) {
        cycle.push((member, link.1));
        link = before;
    }
    cycle.push((start, link.1));
    cycle.reverse();
    Some(cycle)
}

/// The definitions in `space` that `part` cannot be understood without.
fn visit_foundations<'s>(
    view: &View<'s>,
    part: Component<'s>,
    space: Space,
    visit: &mut impl FnMut(Component<'s>, Span),
) {
    let counts = |key: Key| key != Key::Type && key.space(part.tag()) == Some(space) && !part.node.is_damaged;
    for reference in part
        .node
        .attributes
        .iter()
        .filter(|attribute| counts(attribute.key))
        .flat_map(|attribute| attribute.references())
    {
        if let Some(target) = view.resolve(part, space, reference).found() {
            visit(target, part.span_of(reference.range));
        }
    }
    let leads_on = |tag: Tag| match space {
        Space::Group => tag.is_compositor() || tag == Tag::Group,
        Space::AttributeGroup => tag == Tag::AttributeGroup,
        Space::Type => {
            matches!(
                tag,
                Tag::ComplexContent
                    | Tag::SimpleContent
                    | Tag::Extension
                    | Tag::Restriction
                    | Tag::List
                    | Tag::Union
                    | Tag::SimpleType
            )
        }
        _ => false,
    };
    part.children()
        .filter(|child| leads_on(child.tag()))
        .for_each(|child| visit_foundations(view, child, space, visit));
}
