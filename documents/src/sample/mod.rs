//! Makes valid documents. See `docs/samples.md`.
//!
//! The sizes of the smallest trees come first, then a route from a root to what was asked for. A tree is grown along
//! it, mended, written and validated.

mod assertions;
mod conflict;
mod growth;
mod hints;
mod mend;
mod obstacle;
mod root;
mod route;
mod search;
mod shrink;
mod sizes;
mod texts;
mod tree;
mod writer;

use hedgerow_analysis::Loaded;
use hedgerow_analysis::neutral::{ElementId, Model};
use hedgerow_schema::files::FileId;
use hedgerow_schema::{Code, Finding, Span};
use hedgerow_syntax::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use crate::validation::{Options, Schema};
pub use assertions::meet_assertions;
pub use mend::mend;
use obstacle::label;
use route::Route;
use search::Search;
use sizes::{NEVER, Retyping, Sizes};
pub use tree::{Attribute, Item, Node, Text};

/// A document that our validator has accepted.
#[derive(Debug)]
pub struct Sample {
    pub text: String,
    /// The element that was asked for, or the contested child.
    pub focus: TextRange,
    /// Why it is a smallest document although a random one was asked for.
    pub warning: Option<Box<Finding>>,
}

/// The error stands in the schema. Its code is `empty` if no document exists, and `limit` if none was found.
type Made = Result<Sample, Box<Finding>>;

/// Makes any number of samples of one schema.
pub struct Sampler<'m> {
    sizes: Sizes<'m>,
    validator: Schema,
    root_file: FileId,
}

impl<'m> Sampler<'m> {
    pub fn new(loaded: &Loaded, model: &'m Model) -> Self {
        let (root_file, _) = loaded.inputs().next().expect("a schema has the file that it was loaded from");
        let validator = Schema::new(loaded, &Options { limits: model.limits, ..Options::default() });
        Self { sizes: Sizes::of(model), validator, root_file }
    }

    /// A document with one of `elements` in it, as its root if that may be. With none, a root is chosen. It is a
    /// smallest one without a seed.
    pub fn sample(&self, elements: &[ElementId], seed: Option<u64>) -> Made {
        let search = |route: &Route| {
            let run = |seed| Search::new(&self.sizes, route, &self.validator, seed).run();
            run(seed).or_else(|failure| match seed {
                Some(_) => Ok(Sample { warning: Some(fallback(failure.span)), ..run(None)? }),
                None => Err(failure),
            })
        };
        let Some(&first) = elements.first() else { return search(&Route::root(self.usual_root()?)) };
        let (sizes, model, goals) = (&self.sizes, self.sizes.model, self.with_substitutes(elements));
        let goal = |id, _| if goals.contains(&id) { sizes.element(id) } else { NEVER };
        let named = |route: Route| {
            let last = route.steps.last().map(|step| &model[step.element].names);
            Route {
                name: model[first].names.listed().find(|&name| last.is_some_and(|last| last.contains(name))),
                ..route
            }
        };
        let possible = model.roots.iter().copied().filter(|&id| goal(id, Retyping::None) != NEVER);
        let as_root = possible.min_by_key(|&id| sizes.element(id)).map(Route::root);
        let nearest = named(as_root.or_else(|| sizes.route(goal)).ok_or_else(|| self.unreachable(first))?);
        search(&nearest).or_else(|failure| {
            // What it refers to may have a place only in a larger document.
            let root = self.usual_root().ok().filter(|&root| root != nearest.steps[0].element);
            let farther = root.and_then(|root| sizes.route_from(&[root], Retyping::Defined, goal));
            farther.and_then(|route| search(&named(route)).ok()).ok_or(failure)
        })
    }

    fn usual_root(&self) -> Result<ElementId, Box<Finding>> {
        match root::choose(&self.sizes, self.root_file) {
            Some(root) if self.sizes.element(root) == NEVER => Err(Box::new(self.sizes.obstacle(root))),
            Some(root) => Ok(root),
            None => {
                let headline = "no document can be valid: the schema has no element that may be the root";
                Err(Box::new(Finding::error(Code::Empty, Span::whole(self.root_file), headline)))
            }
        }
    }

    /// The elements, and what may stand for the abstract ones among them.
    fn with_substitutes(&self, elements: &[ElementId]) -> FxHashSet<ElementId> {
        let (model, mut goals) = (self.sizes.model, FxHashSet::from_iter(elements.iter().copied()));
        loop {
            let has_head =
                |id: &ElementId| model[*id].heads.iter().any(|head| model[*head].is_abstract && goals.contains(head));
            let members: Vec<_> = model.elements().filter(|id| !goals.contains(id)).filter(has_head).collect();
            if members.is_empty() {
                return goals;
            }
            goals.extend(members);
        }
    }

    fn unreachable(&self, id: ElementId) -> Box<Finding> {
        let model = self.sizes.model;
        let why = match &model[id] {
            element if element.is_abstract => "it is abstract, and nothing that can be valid may stand for it",
            _ if self.sizes.element(id) == NEVER => return Box::new(self.sizes.obstacle(id)),
            _ => "it may not be the root, and no valid document has a place for it",
        };
        Box::new(Finding::error(Code::Empty, model[id].span, format!("no {} can be valid: {why}", label(model, id))))
    }
}

fn fallback(span: Span) -> Box<Finding> {
    let headline = "no random document for this seed was found to be valid, so this is a smallest one";
    Box::new(Finding { withholds_verdict: false, ..Finding::warning(Code::Limit, span, headline) })
}

/// A smallest document with the element whose declaration has its span around a place.
pub fn sample_at(loaded: &Loaded, file: FileId, offset: TextSize) -> Made {
    let model = Model::of(loaded)?;
    let Some(element) = model.element_at(file, offset) else {
        let here = Span::in_file(file, TextRange::empty(offset));
        return Err(Box::new(Finding::error(Code::Empty, here, "no element that the schema uses is declared here")));
    };
    Sampler::new(loaded, &model).sample(&[element], None)
}

/// A smallest document in which the witness of a `upa` finding are the first children of an element.
pub fn reaching(loaded: &Loaded, conflict: &Finding) -> Made {
    let refuse =
        |code, why: &str| Box::new(Finding::error(code, conflict.span, format!("no document could be made: {why}")));
    let witness =
        conflict.witness.as_ref().ok_or_else(|| refuse(Code::Limit, "too many children come before the conflict"))?;
    let model = Model::of(loaded)?;
    let Sampler { sizes, validator, .. } = Sampler::new(loaded, &model);
    let places: Vec<_> = conflict.related.iter().map(|related| related.span).chain([conflict.span]).collect();
    let route = sizes.route_to_conflict(&places, witness).or_else(|| sizes.route_to_conflict(&[], witness));
    let route = route.ok_or_else(|| refuse(Code::Empty, "no valid document reaches the conflict"))?;
    Search::new(&sizes, &route, &validator, None).run()
}
