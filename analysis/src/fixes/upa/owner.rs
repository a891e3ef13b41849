//! From what has a content model to its outline, its plan and its dialect.

use hedgerow_grammar::Precedence;
use hedgerow_schema::Span;
use hedgerow_schema::dtd::{Dtd, ElementDeclaration};
use hedgerow_schema::model::ContentModel;
use hedgerow_schema::relaxng::{self, PatternId};
use hedgerow_schema::xsd::{self, Component, View};

use super::dtd::Declared;
use super::outline::{Outline, Reading};
use super::plan::{Plan, Plans, Terms};
use super::relaxng::Patterned;
use super::xsd::Defined;
use super::{BRIEF, Case, Dialect, THOROUGH};
use crate::checks::upa::precedence;
use crate::fixes::components_at;
use crate::workspace::Loaded;

const MOST_REMEDIES: usize = 3;

/// What has a content model.
#[derive(Clone, Copy)]
pub(crate) enum Owner<'s> {
    /// A complex type or a group.
    Xsd(&'s xsd::Schema, Component<'s>),
    Dtd(&'s Dtd, &'s ElementDeclaration),
    /// The content of an element pattern, or the body of a definition.
    RelaxNg(&'s relaxng::Schema, PatternId),
}

impl<'s> Owner<'s> {
    /// Those of one root that are written at a place.
    pub(super) fn at(loaded: &'s Loaded, place: Span) -> Vec<Self> {
        match loaded {
            Loaded::Xsd(schema) => components_at(schema, place).map(|one| Self::Xsd(schema, one)).collect(),
            Loaded::Dtd(dtd) => {
                dtd.elements().filter(|one| dtd.span(one.place) == place).map(|one| Self::Dtd(dtd, one)).collect()
            }
            Loaded::RelaxNg(schema) => {
                let elements = schema.elements().filter(|&(id, ..)| schema[id].head() == place);
                elements.map(|(.., content)| Self::RelaxNg(schema, content)).collect()
            }
            Loaded::Refused(_) => Vec::new(),
        }
    }

    /// `None` outside XSD.
    pub(crate) fn version(self) -> Option<xsd::Version> {
        if let Self::Xsd(schema, _) = self { Some(schema.version()) } else { None }
    }

    /// A sentence for each of the first rewrites of the model, or for why there is none.
    pub(crate) fn remedies(self) -> Vec<String> {
        let mut lines = indexmap::IndexSet::new();
        self.consult(&Plans::default(), BRIEF, &mut |case, plan| {
            let advice =
                plan.iter().take(MOST_REMEDIES).filter_map(|(verdict, all)| Some(case.advice(verdict, *all.first()?)));
            lines.extend(advice.flat_map(|advice| [advice.note, advice.help]).flatten());
        });
        lines.iter().map(|line| format!("{}.", crate::phrases::capitalized(line))).collect()
    }

    /// `None` if there is no model.
    pub(super) fn consult(self, plans: &Plans, steps: usize, ask: &mut dyn FnMut(&Case, &Plan)) -> Option<()> {
        let plain = Terms { precedence: Precedence::Equal, has_counters: false, steps };
        match self {
            Self::Xsd(schema, definition) => {
                let view = View::new(schema);
                let expanded = view.content_model(definition).ok()??;
                let defined = Defined { view: &view, definition, expanded: &expanded, meanings: Default::default() };
                let terms = Terms { precedence: precedence(self.version()), has_counters: true, steps };
                consult(&expanded.model, defined, plans, terms, ask);
            }
            Self::Dtd(dtd, element) => {
                consult(&dtd.content_model(element.particle()?), Declared { dtd, element }, plans, plain, ask)
            }
            Self::RelaxNg(schema, content) => {
                let model = schema.content_model(content).ok()?;
                consult(&model, Patterned { schema, meanings: Default::default() }, plans, plain, ask);
            }
        }
        Some(())
    }
}

fn consult(
    model: &ContentModel,
    mut dialect: impl Dialect + Reading,
    plans: &Plans,
    terms: Terms,
    ask: &mut dyn FnMut(&Case, &Plan),
) {
    let outline = Outline::of(model, &mut dialect);
    ask(&Case { outline: &outline, dialect: &dialect, is_brief: terms.steps < THOROUGH }, &plans.get(&outline, terms));
}
