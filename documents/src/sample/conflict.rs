//! The route to a conflict between two particles, with its witness as the first children.
//!
//! Source: partial derivatives (Antimirov 1996), with counters lowered instead of unrolled.
//!
//! Cost: the size of the model for each child of the witness and each way to read the children so far. Only the
//! [`MOST_READINGS`] that are smallest to complete are kept.

use hedgerow_analysis::neutral::{Content, ElementId, Kind, Part, TypeId};
use hedgerow_grammar::{Name, Occurs, Term};
use hedgerow_schema::Span;

use super::route::{Opening, Route};
use super::sizes::{NEVER, Retyping, Sizes, sum};

const MOST_READINGS: usize = 32;

impl Sizes<'_> {
    /// `places` are those of the two particles, and the last child of `witness` is the contested one.
    pub(super) fn route_to_conflict(&self, places: &[Span], witness: &[Name]) -> Option<Route> {
        let model = self.model;
        let open = |id: TypeId| {
            let is_in_model = |place: &Span| model[id].content.leaves().iter().any(|leaf| leaf.origin.span == *place);
            // A finding may stand at the reference through which a particle came.
            let is_candidate = places.iter().any(is_in_model) || places.is_empty();
            is_candidate.then(|| self.opening(&model[id].content, witness)).flatten()
        };
        let mut openings: Vec<_> = model.types().map(open).collect();
        let best = |id: ElementId, retyping| {
            let variants = self.variants(id, retyping).into_iter().filter(|variant| !variant.is_nil);
            let sized = variants.filter_map(|variant| {
                let Opening { children, rest } = openings[variant.type_id.index()].as_ref()?;
                let first = sum(children.iter().map(|&(child, _)| self.element(child)));
                Some((sum([self.shell(id, variant), first, self.particle(rest)]), variant))
            });
            sized.min_by_key(|&(size, _)| size)
        };
        let mut route = self.route(|id, retyping| best(id, retyping).map_or(NEVER, |(size, _)| size))?;
        let last = route.steps.last_mut()?;
        let (_, variant) = best(last.element, Retyping::Defined).or_else(|| best(last.element, Retyping::All))?;
        last.variant = Some(variant);
        route.opening = openings[variant.type_id.index()].take();
        Some(route)
    }

    /// `None` unless two particles can take the last child.
    fn opening(&self, content: &Content, witness: &[Name]) -> Option<Opening> {
        let (mut readings, mut rivals) = (vec![Opening { children: Vec::new(), rest: content.clone() }], 0);
        for &name in witness {
            let mut next: Vec<Opening> = Vec::new();
            rivals = 0;
            for reading in &readings {
                for (leaf, rest) in after(&reading.rest, name) {
                    rivals += 1;
                    let Kind::Child(child) = leaf.kind else { continue };
                    let element = self.model.element_for(child, name).filter(|&element| self.element(element) != NEVER);
                    if let Some(element) = element.filter(|_| next.iter().all(|known| known.rest != rest)) {
                        next.push(Opening { children: [&reading.children[..], &[(element, name)]].concat(), rest });
                    }
                }
            }
            next.sort_by_cached_key(|reading| self.particle(&reading.rest));
            next.truncate(MOST_READINGS);
            readings = next;
        }
        readings.into_iter().next().filter(|_| rivals > 1)
    }
}

/// Each leaf that can take a first child of this name, with what is then left of the particle.
fn after(particle: &Content, name: Name) -> Vec<(Part, Content)> {
    let group = |term| Content { term, occurs: Occurs::ONCE, origin: Part { kind: Kind::Group, ..particle.origin } };
    let parts = particle.parts();
    let mut in_round = Vec::new();
    match &particle.term {
        _ if particle.occurs.max == 0 => {}
        Term::Leaf(names) => in_round.extend(names.contains(name).then(|| (particle.origin, Vec::new()))),
        term => {
            for (index, part) in parts.iter().enumerate() {
                for (leaf, rest) in after(part, name) {
                    let inner = if let Term::Sequence(inner) = rest.term { inner } else { vec![rest] };
                    let left = match term {
                        Term::Sequence(_) => [&inner, &parts[index + 1..]].concat(),
                        Term::Interleave(_) => {
                            let all = [&parts[..index], &[group(Term::Sequence(inner))], &parts[index + 1..]].concat();
                            vec![group(Term::Interleave(all))]
                        }
                        _ => inner,
                    };
                    in_round.push((leaf, left));
                }
                if matches!(term, Term::Sequence(_)) && !part.is_emptiable() {
                    break;
                }
            }
        }
    }
    let Occurs { min, max } = particle.occurs;
    let occurs = Occurs {
        min: min.saturating_sub(1),
        max: if particle.occurs.is_unbounded() { max } else { max.saturating_sub(1) },
    };
    let with_later_rounds = |(leaf, mut left): (Part, Vec<Content>)| {
        left.extend((occurs.max > 0).then(|| Content { occurs, ..particle.clone() }));
        (leaf, group(Term::Sequence(left)))
    };
    in_round.into_iter().map(with_later_rounds).collect()
}
