//! Tells a validator the derivation that an element uses, and whether it is tolerated.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hedgerow_grammar::change::{Kind, Kinds};
use hedgerow_grammar::{Budget, Name, Spent};
use hedgerow_schema::{Code, Finding, Span};
use rustc_hash::FxHashMap;

use super::policy::spelled;
use super::steps::steps;
use super::{Policy, Rule, Step, differences};
use crate::neutral::{ElementId, Model, TypeId};
use crate::{Loaded, phrases};

/// What naming one derivation may cost.
const MOST_STEPS: usize = 20_000_000;
const MOST_SHOWN: usize = 5;

/// An element declaration or pattern: the name of the element, and its start tag from the start of its file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Declared {
    pub name: Name,
    pub span: Span,
}

/// How an element of a document is validated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Usage {
    pub declaration: Declared,
    /// The global element that it stands in for, if it is a substitute.
    pub head: Option<Name>,
    pub xsi_type: Option<Name>,
    /// Its declaration in the next version of the schema, if it follows that one.
    pub next: Option<Declared>,
}

#[derive(Debug, Default)]
pub struct Verdict {
    /// The kinds of each step, from the type that was expected to the one that is used.
    steps: Vec<Kinds>,
    /// With any place.
    finding: Option<Finding>,
}

impl Verdict {
    /// The kinds of all steps, in order.
    pub fn kinds(&self) -> impl Iterator<Item = Kind> {
        self.steps.iter().flat_map(|step| step.iter())
    }

    /// What to report at the element, if its derivation is not tolerated or could not be worked out.
    pub fn finding(&self, span: Span) -> Option<Finding> {
        self.finding.clone().map(|finding| Finding { span, ..finding })
    }
}

/// It does no work until it is asked about an element that is derived, and then keeps each answer.
pub struct Judge {
    policy: Policy,
    schema: Version,
    next: Option<Version>,
    verdicts: Mutex<FxHashMap<Usage, Arc<Verdict>>>,
}

struct Version {
    loaded: Loaded,
    model: OnceLock<Result<Model, Box<Finding>>>,
}

impl Version {
    fn new(loaded: &Loaded) -> Self {
        Self { loaded: loaded.clone(), model: OnceLock::new() }
    }

    fn model(&self) -> Result<&Model, Spent> {
        self.model.get_or_init(|| Model::of(&self.loaded)).as_ref().map_err(|_| Spent)
    }
}

fn element(model: &Model, Declared { name, span }: Declared) -> Option<ElementId> {
    let is_it = |&id: &ElementId| {
        let own = &model[id];
        own.span.file == span.file && own.span.range.intersect(span.range).is_some() && own.names.contains(name)
    };
    let is_exact = |id: &ElementId| model[*id].span == span;
    let mut candidates = model.elements().filter(is_it);
    candidates.clone().find(is_exact).or_else(|| candidates.next()).or_else(|| model.global_element(name))
}

impl Judge {
    /// `policy` is that of `schema`, and `next` is the schema of `--derived`.
    pub fn new(schema: &Loaded, next: Option<&Loaded>, policy: Policy) -> Self {
        Self { policy, schema: Version::new(schema), next: next.map(Version::new), verdicts: Mutex::default() }
    }

    /// Whether it can refuse anything. If not, only `--types` has a reason to ask.
    pub fn is_strict(&self) -> bool {
        !self.policy.is_empty()
    }

    pub fn judge(&self, usage: Usage) -> Arc<Verdict> {
        let verdicts = || self.verdicts.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = verdicts().get(&usage) {
            return known.clone();
        }
        let verdict = self.decide(usage, &mut Budget::new(MOST_STEPS)).unwrap_or_else(|Spent| {
            let headline = format!("the derivation of {} is too large to name", phrases::tag(usage.declaration.name));
            Verdict { steps: Vec::new(), finding: Some(Finding::error(Code::Limit, usage.declaration.span, headline)) }
        });
        verdicts().entry(usage).or_insert(Arc::new(verdict)).clone()
    }

    fn decide(&self, usage: Usage, budget: &mut Budget) -> Result<Verdict, Spent> {
        if (usage.head, usage.xsi_type, usage.next) == (None, None, None) {
            return Ok(Verdict::default());
        }
        let model = self.schema.model()?;
        let Some(own) = element(model, usage.declaration) else { return Ok(Verdict::default()) };
        let named = usage.xsi_type.and_then(|name| model.type_named(name));
        let last_steps = self.steps_to_next_version(usage, (model, own), named, budget)?;
        let used = named.unwrap_or(model[own].type_id);
        let mut from = |expected: ElementId| {
            steps(model, model[expected].type_id, used, budget).map(|first| [first, last_steps.clone()].concat())
        };
        let refused = |rule: &Rule, steps: &[Step]| {
            (!rule.tolerance.admits(&Vec::from_iter(steps.iter().map(Step::kinds))))
                .then(|| refusal(usage, rule, steps))
        };
        let expected = usage.head.and_then(|head| model.global_element(head)).unwrap_or(own);
        let all = from(expected)?;
        let mut finding = self.policy.rules(model, expected).find_map(|rule| refused(rule, &all));
        // The designer of a substitute still has a say in what is derived from that.
        if let Some(rule) = self.policy.designed(&model[own]).filter(|_| expected != own && finding.is_none()) {
            finding = refused(rule, &from(own)?);
        }
        Ok(Verdict { steps: all.iter().map(Step::kinds).collect(), finding })
    }

    /// `named` is the type of `xsi:type` in the old schema. A type that only the next version has is reached from the
    /// declared type there.
    fn steps_to_next_version(
        &self,
        usage: Usage,
        old: (&Model, ElementId),
        named: Option<TypeId>,
        budget: &mut Budget,
    ) -> Result<Vec<Step>, Spent> {
        let Some((version, declared)) = self.next.as_ref().zip(usage.next) else { return Ok(Vec::new()) };
        let model = version.model()?;
        let Some(new) = element(model, declared) else { return Ok(Vec::new()) };
        let newly_named = usage.xsi_type.and_then(|name| model.type_named(name));
        if let Some((before, after)) = named.zip(newly_named) {
            return Ok(vec![Step::between((old.0, before), (model, after), budget)?]);
        }
        let mut all = vec![Step(differences(old, (model, new), budget)?)];
        all.extend(steps(model, model[new].type_id, newly_named.unwrap_or(model[new].type_id), budget)?);
        Ok(all)
    }
}

fn refusal(usage: Usage, rule: &Rule, steps: &[Step]) -> Finding {
    let kinds: Vec<_> = steps.iter().map(Step::kinds).collect();
    let tag = phrases::tag(usage.declaration.name);
    let what = match usage {
        Usage { next: Some(_), .. } => format!("{tag} follows the next version of its type"),
        Usage { xsi_type: Some(name), .. } => format!("{tag} has the type `{}`", name.local),
        Usage { head, .. } => format!("{tag} stands in for {}", head.map_or(String::new(), phrases::tag)),
    };
    let headline = format!("{what}, whose derivation by {} is not tolerated", spelled(&kinds));
    let refused = rule.refused(&kinds);
    let blamed = steps.iter().flat_map(|step| &step.0).filter(|difference| refused.contains(difference.kind));
    let finding = blamed
        .take(MOST_SHOWN)
        .fold(Finding::error(Code::Tolerance, usage.declaration.span, headline), |finding, it| {
            finding.with_related(it.new, format!("{}: {}", it.kind, it.message))
        });
    rule.explain(finding, &kinds)
}
