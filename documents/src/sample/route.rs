//! The way from a root to an element through the smallest surroundings.
//!
//! Source: shortest paths (Dijkstra 1959) from all roots at once. An edge leads from an element to a child, and weighs
//! what else the element then has to hold.
//!
//! Cost: each content model once, times its depth, and a logarithm for the queue.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hedgerow_analysis::neutral::{ChildId, Content, ElementId, Kind};
use hedgerow_grammar::{Name, Term};

use super::sizes::{DETOUR, NEVER, Retyping, Size, Sizes, Variant, sum, times};

/// The elements that a document has to have, each inside the one before.
#[derive(Debug)]
pub(super) struct Route {
    pub(super) steps: Vec<Step>,
    /// The name of the last, where it has several.
    pub(super) name: Option<Name>,
    pub(super) opening: Option<Opening>,
}

#[derive(Debug)]
pub(super) struct Step {
    pub(super) element: ElementId,
    /// `None` leaves it open.
    pub(super) variant: Option<Variant>,
    /// The indexes of the parts that lead to the leaf for the next step. `None` at the end.
    pub(super) toward: Option<Vec<usize>>,
}

/// The first children of the last step, and a model for the rest.
#[derive(Debug)]
pub(super) struct Opening {
    pub(super) children: Vec<(ElementId, Name)>,
    pub(super) rest: Content,
}

impl Route {
    pub(super) fn root(element: ElementId) -> Self {
        Self { steps: vec![Step { element, variant: None, toward: None }], name: None, opening: None }
    }
}

#[derive(Clone)]
struct Edge {
    from: ElementId,
    variant: Variant,
    toward: Vec<usize>,
}

impl Sizes<'_> {
    /// A route to the element that `goal` gives the least size, with its surroundings. For any other it gives
    /// [`NEVER`]. A type that no declaration has is reached by `xsi:type` on an element of any type, as a last resort.
    pub(super) fn route(&self, goal: impl Fn(ElementId, Retyping) -> Size) -> Option<Route> {
        let model = self.model;
        self.route_from(&model.roots, Retyping::Defined, &goal).or_else(|| {
            let is_free = |&id: &ElementId| model[id].is_undeclared && model.type_of(id).name.is_some();
            let free = model.elements().filter(is_free).take(1);
            self.route_from(&model.roots.iter().copied().chain(free).collect::<Vec<_>>(), Retyping::All, &goal)
        })
    }

    pub(super) fn route_from(
        &self,
        roots: &[ElementId],
        retyping: Retyping,
        goal: impl Fn(ElementId, Retyping) -> Size,
    ) -> Option<Route> {
        let model = self.model;
        let start = |&root: &ElementId| Reverse((Size::from(model[root].is_undeclared) * DETOUR, root, None));
        let mut queue: BinaryHeap<_> = roots.iter().map(start).collect();
        let mut entered: Vec<Option<Option<ChildId>>> = vec![None; model.elements().len()];
        let mut edges: Vec<(Size, Option<Edge>)> = vec![(NEVER, None); model.children().len()];
        let mut expanded = vec![NEVER; model.types().len()];
        let mut best = (NEVER, None);
        while let Some(Reverse((distance, id, through))) = queue.pop().filter(|next| next.0.0 < best.0) {
            if entered[id.index()].is_some() {
                continue;
            }
            entered[id.index()] = Some(through);
            best = best.min((sum([distance, goal(id, retyping)]), Some(id)));
            for variant in self.variants(id, retyping).into_iter().filter(|variant| !variant.is_nil) {
                let around = sum([distance, self.shell(id, variant)]);
                if around >= expanded[variant.type_id.index()] {
                    continue;
                }
                expanded[variant.type_id.index()] = around;
                self.surround(&model[variant.type_id].content, around, &mut Vec::new(), &mut |child, size, toward| {
                    if size < edges[child.index()].0 {
                        edges[child.index()] = (size, Some(Edge { from: id, variant, toward: toward.to_vec() }));
                        queue.extend(model[child].elements.iter().map(|&inner| Reverse((size, inner, Some(child)))));
                    }
                });
            }
        }
        let mut route = Route::root(best.1?);
        while let Some(child) = entered[route.steps.last()?.element.index()]? {
            let Edge { from, variant, toward } = edges[child.index()].1.clone()?;
            route.steps.push(Step { element: from, variant: Some(variant), toward: Some(toward) });
        }
        route.steps.reverse();
        Some(route)
    }

    /// Visits each child with the size of all that has to stand around it.
    fn surround(
        &self,
        particle: &Content,
        around: Size,
        path: &mut Vec<usize>,
        visit: &mut impl FnMut(ChildId, Size, &[usize]),
    ) {
        let other_rounds =
            if particle.occurs.min > 1 { times(self.once(particle), particle.occurs.min - 1) } else { 0 };
        let around = sum([around, other_rounds]);
        if let Kind::Child(child) = particle.origin.kind {
            return visit(child, around, path);
        }
        let parts = particle.parts();
        let all = if matches!(particle.term, Term::Choice(_)) {
            0
        } else {
            sum(parts.iter().map(|part| self.particle(part)))
        };
        for (index, part) in parts.iter().enumerate().filter(|_| all != NEVER && around != NEVER) {
            path.push(index);
            self.surround(part, sum([around, all.saturating_sub(self.particle(part))]), path, visit);
            path.pop();
        }
    }
}
