//! Compares the content models of a restriction and its base, and words the outcome.
//!
//! The version's own rule gives the verdict. The other one helps to explain it: inclusion finds
//! children that show the fault, and the structural rules find the two particles to point at.

use hedgerow_grammar::rewrite::Counterexample;
use hedgerow_grammar::{Budget, Occurs, Particle, Spent, Term};
use hedgerow_schema::model::{ContentModel, Origin, Steps, Written};
use hedgerow_schema::xsd::{Component, Expanded, Version, View};
use hedgerow_schema::{Code, Finding, Limit, Span};

use super::super::{Check, error};
use super::outline::{Kind, Outline, Spot};
use super::structural::{Comparison, Fault, Why};
use super::{CONSTRAINT, Sides, abstracts, language};
use crate::phrases;

const COMPARISONS: usize = 20_000_000;

/// `None` if a part is not known, or if the model is too large, which its own check reports.
fn expand<'s>(view: &View<'s>, definition: Component<'s>) -> Option<Expanded<'s>> {
    let mut expanded = view.content_model(definition).ok()?.unwrap_or_else(|| {
        let origin =
            Origin { span: definition.derivation().unwrap_or(definition).span(), via: None, written: Written::Group };
        let particle = Particle { term: Term::Sequence(Vec::new()), occurs: Occurs::ONCE, origin };
        Expanded { model: ContentModel { particle, steps: Steps::default() }, particles: Vec::new() }
    });
    if view.schema.version() == Version::V1_1 {
        let is_damaged = |open: &Component| open.node.is_damaged || open.children().any(|part| part.node.is_damaged);
        if view.open_content(definition).iter().any(is_damaged) {
            return None;
        }
        language::complete(view, definition, &mut expanded);
    }
    (!expanded.has_unknown_parts()).then_some(expanded)
}

fn structural_fault<'m, 's>(view: &View<'s>, derived: &'m Expanded<'s>, base: &'m Expanded<'s>) -> Option<Fault<'m>> {
    let (mine, theirs) = (&derived.model.particle, &base.model.particle);
    let (derived_spot, base_spot, why) = match (Outline::of(mine), Outline::of(theirs)) {
        (Some(own), Some(other)) => {
            return Comparison { view, derived, base, budget: Budget::new(COMPARISONS) }
                .compare(&own, &other)
                .err()
                .map(|fault| *fault);
        }
        (Some(own), None) => (own.spot, Spot::of(theirs), Why::Unmatched),
        (None, Some(other)) if !theirs.is_emptiable() => (Spot::of(mine), other.spot, Why::Missing),
        (None, _) => return None,
    };
    Some(Fault { derived: derived_spot, base: base_spot, constraint: CONSTRAINT, why })
}

fn times(Occurs { min, max }: Occurs) -> String {
    match max {
        Occurs::UNBOUNDED => format!("{min} or more times"),
        1 if min == 1 => "once".to_owned(),
        _ if min == max => format!("{min} times"),
        _ => format!("{min} to {max} times"),
    }
}

/// What a fault says, and what would mend it if the base accepts all the children anyway.
fn explain(fault: &Fault) -> (String, String) {
    let (own, other) = (fault.derived.describe(), fault.base.describe());
    let mirror = "give the restriction the same groups as its base, and only leave parts out or narrow their counts";
    let what = match &fault.why {
        Why::Order => {
            let help = format!("move {own} up, so that the particles are in the order of the base's");
            return (format!("{own} comes earlier in the base"), help);
        }
        Why::Missing => format!("the base requires {other} here"),
        // The counts in the base's text are those of a choice that only XSD 1.0 sees.
        &Why::Range(mine, Occurs::ONCE)
            if fault.base.particle.occurs != Occurs::ONCE && fault.base.particle.parts().is_empty() =>
        {
            let what = format!(
                "{own} occurs {} here, but XSD 1.0 reads the base's `{}` as a choice of substitutes that each occur once",
                times(mine),
                phrases::leaf(fault.base.particle)
            );
            return (what, format!("put {own} into an `xs:choice`, and move its `minOccurs` and `maxOccurs` to that"));
        }
        Why::Range(mine, theirs) => {
            let what = format!("{own} occurs {} here, but {other} of the base {}", times(*mine), times(*theirs));
            if fault.derived.particle.parts().is_empty() {
                return (
                    what,
                    format!(
                        "in the base, the counts are on a group around {other}; put {own} into a group of that kind, and move its counts there"
                    ),
                );
            }
            what
        }
        Why::Kinds if matches!(fault.derived.kind, Kind::Head(_)) => {
            format!("{own} counts as a choice of its substitution group, which cannot restrict {other} of the base")
        }
        Why::Kinds => format!("{own} cannot restrict {other} of the base"),
        Why::Wider(why) => format!("{own} allows more than in the base: {why}"),
        Why::Unmatched | Why::Spent => format!("{own} has no counterpart in the base"),
    };
    (what, mirror.to_owned())
}

impl<'s> Check<'_, 's> {
    pub(in crate::checks::constraints) fn restrict_model(&mut self, sides: &Sides<'_, 's>) {
        let view = self.view;
        let Some((mut derived, mut base)) = expand(view, sides.derived).zip(expand(view, sides.base)) else { return };
        let is_1_0 = view.schema.version() == Version::V1_0;
        if is_1_0 {
            abstracts::settle(view, &mut derived, &mut base);
        }
        let structural = || structural_fault(view, &derived, &base);
        let fault = if is_1_0 { structural() } else { None };
        if is_1_0 && fault.is_none() {
            return;
        }
        let is_too_long = language::exceeds_in_length(&derived.model.particle, &base.model.particle);
        let excess = language::excess(view, &derived, &base, is_1_0 || is_too_long);
        let is_spent = |fault: &Fault| matches!(fault.why, Why::Spent);
        let (owner, base_name) = (phrases::owner(sides.derived, self.ancestors), (sides.base_name)());
        let wording = Wording {
            view,
            sides,
            derived: &derived,
            base: &base,
            start: format!("{owner} does not restrict {base_name}"),
        };
        self.report(match (fault.filter(|fault| !is_spent(fault)), excess) {
            (None, Ok(None)) if !is_1_0 => return,
            (fault, Ok(Some(excess))) => wording.excess(&excess, fault.or_else(structural).filter(|fault| !is_spent(fault))),
            (Some(fault), Err(Spent)) => wording.fault(&fault),
            (Some(fault), Ok(None)) if matches!(fault.why, Why::Wider(_)) => wording.fault(&fault),
            (Some(fault), Ok(None)) => wording
                .fault(&fault)
                .with_note("the base accepts all that the restriction does, and XSD 1.1 allows this; only the structural rule of XSD 1.0 is broken")
                .with_help(explain(&fault).1),
            (None, _) if is_too_long => wording.length(),
            (None, _) => Finding::error(Code::Limit, sides.span, format!("{owner} and {base_name} are too large to compare"))
                .with_help(Limit::AutomatonSize.help()),
        });
    }
}

struct Wording<'w, 's> {
    view: &'w View<'s>,
    sides: &'w Sides<'w, 's>,
    derived: &'w Expanded<'s>,
    base: &'w Expanded<'s>,
    start: String,
}

impl Wording<'_, '_> {
    /// A finding in the derived definition itself, even if the particle comes from a group.
    fn at(&self, derived: Spot, base: Spot, constraint: &'static str, what: &str) -> Finding {
        let (origin, own) = (&derived.particle.origin, self.sides.span);
        let entry = self.derived.model.steps.trail(origin).first().map_or(origin.span, |step| step.span);
        let span: Span = if (entry.file, entry.anchor) == (own.file, own.anchor) { entry } else { own };
        let constraint =
            if self.view.schema.version() == Version::V1_0 { constraint } else { "cos-content-act-restrict" };
        let finding = error(Code::Restriction, constraint, span, format!("{}: {what}", self.start))
            .with_related(base.particle.origin.span, format!("{} of the base", base.describe()));
        if span == origin.span {
            finding
        } else {
            finding.with_related(origin.span, format!("{} of the restriction", derived.describe()))
        }
    }

    fn fault(&self, fault: &Fault) -> Finding {
        self.at(fault.derived, fault.base, fault.constraint, &explain(fault).0)
    }

    fn length(&self) -> Finding {
        let [own, other] = [self.derived, self.base].map(|side| &side.model.particle);
        let (mine, theirs) = (times(own.total_range()), times(other.total_range()));
        self.at(Spot::of(own), Spot::of(other), CONSTRAINT, &format!("it takes a child {mine}, but the base {theirs}"))
    }

    fn excess(&self, excess: &Counterexample<Origin, Origin>, fault: Option<Fault>) -> Finding {
        let children =
            if excess.children.is_empty() { "no children".to_owned() } else { phrases::children(&excess.children) };
        let refusal = excess.veto.and_then(|(mine, theirs)| {
            let why = Why::Wider(language::wider_leaf(self.view, (self.derived, mine), (self.base, theirs))?);
            let constraint = fault.as_ref().map_or(CONSTRAINT, |fault| fault.constraint);
            Some(Fault { derived: Spot::of(mine), base: Spot::of(theirs), constraint, why })
        });
        // The base takes children of these names, so they are no witness.
        if let Some(refusal) = refusal {
            return self.fault(&refusal);
        }
        let what = format!("it accepts {children}, and the base does not");
        let finding = match fault {
            Some(fault) if matches!(fault.why, Why::Kinds) && self.view.schema.version() == Version::V1_1 => {
                self.at(fault.derived, fault.base, fault.constraint, &what)
            }
            Some(fault) => self.at(fault.derived, fault.base, fault.constraint, &what).with_note(explain(&fault).0),
            None => {
                self.at(Spot::of(&self.derived.model.particle), Spot::of(&self.base.model.particle), CONSTRAINT, &what)
            }
        };
        Finding { witness: excess.children.spell_out(phrases::LONGEST_WITNESS), ..finding }
    }
}
