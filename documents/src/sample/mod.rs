//! Makes valid documents. See `docs/samples.md`.
//!
//! The sizes of the smallest trees come first, then a route from a root to what was asked for. A tree is grown along
//! it, mended, written and validated.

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
pub use mend::mend;
use obstacle::label;
use route::Route;
use search::Search;
use sizes::{NEVER, Sizes};
pub use tree::{Attribute, Item, Node, Text};

/// A document that our validator has accepted.
#[derive(Debug)]
pub struct Sample {
    pub text: String,
    /// The element that was asked for, or the contested child.
    pub focus: TextRange,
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
        let route = if elements.is_empty() { self.route_to_root() } else { self.route_to(elements) }?;
        let search = |seed| Search::new(&self.sizes, &route, &self.validator, seed).run();
        search(seed).or_else(|failure| if seed.is_some() { search(None) } else { Err(failure) })
    }

    fn route_to_root(&self) -> Result<Route, Box<Finding>> {
        match root::choose(&self.sizes, self.root_file) {
            Some(root) if self.sizes.element(root) == NEVER => Err(Box::new(self.sizes.obstacle(root))),
            Some(root) => Ok(Route::root(root)),
            None => {
                let headline = "no document can be valid: the schema has no element that may be the root";
                Err(Box::new(Finding::error(Code::Empty, Span::whole(self.root_file), headline)))
            }
        }
    }

    fn route_to(&self, elements: &[ElementId]) -> Result<Route, Box<Finding>> {
        let (sizes, model) = (&self.sizes, self.sizes.model);
        let mut goals = FxHashSet::from_iter(elements.iter().copied());
        let has_head = |id: ElementId, goals: &FxHashSet<_>| {
            model[id].heads.iter().any(|head| model[*head].is_abstract && goals.contains(head))
        };
        while let members @ [_, ..] =
            &model.elements().filter(|&id| !goals.contains(&id) && has_head(id, &goals)).collect::<Vec<_>>()[..]
        {
            goals.extend(members);
        }
        let possible = model.roots.iter().copied().filter(|&id| goals.contains(&id) && sizes.element(id) != NEVER);
        let as_root = possible.min_by_key(|&id| sizes.element(id)).map(Route::root);
        let inside = || sizes.route(|id| if goals.contains(&id) { sizes.element(id) } else { NEVER });
        let mut route = as_root.or_else(inside).ok_or_else(|| self.unreachable(elements[0]))?;
        let last = &model[route.steps[route.steps.len() - 1].element].names;
        route.name = model[elements[0]].names.listed().find(|&name| last.contains(name));
        Ok(route)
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
